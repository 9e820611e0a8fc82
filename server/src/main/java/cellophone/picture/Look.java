package cellophone.picture;

import cellophone.colour.Colours;
import java.util.stream.Stream;

/**
 * How a grid is to be drawn at one moment, as the values of a view's output {@code look}. They
 * travel as any other frame does, so the picture follows its settings in step with the sound.
 * {@code wall-model.js} reads the same layout.
 */
public final class Look {
  /** How the space between the centres of cells is filled. */
  enum Style {
    CELLS(0),
    REGIONS(1),
    GRADIENT(2);

    /** As the page knows it. */
    final int code;

    Style(int code) {
      this.code = code;
    }
  }

  /** A cell's state is drawn as one of this many levels. */
  static final int LEVELS = 256;

  static final int MOST_MARKS = 64;

  static final int BRIGHTNESS = 0;

  /** In seconds. */
  static final int TRAILS = 1;

  /** The seconds in which the newest generation comes in. */
  static final int BLEND = 2;

  static final int STYLE = 3;
  static final int MARK_COLOUR = 4;

  /** The first of the colours of the levels, each 0xRRGGBB, which a float holds exactly. */
  static final int COLOURS = 5;

  /** The first of the marks, each x, y and strength from 0 to 1. */
  static final int MARKS = COLOURS + LEVELS;

  static final int SIZE = MARKS + 3 * MOST_MARKS;

  private Look() {}

  /** The look of a grid that has no view. */
  static double[] plain(Colours colours, int states, Style style) {
    double[] look = new double[SIZE];
    look[BRIGHTNESS] = 1;
    look[STYLE] = style.code;
    int[] table = new int[LEVELS];
    tabulate(colours, states, table);
    for (int level = 0; level < LEVELS; level++) {
      look[COLOURS + level] = table[level];
    }
    return look;
  }

  static Style style(double[] look) {
    return Stream.of(Style.values())
        .filter(each -> each.code == look[STYLE])
        .findAny()
        .orElseThrow();
  }

  /** The level of a state. Above 256 states it is the byte that a stream's blob holds. */
  static int level(int state, int states) {
    int top = states - 1;
    return states > LEVELS ? state * 255 / top : (2 * 255 * state + top) / (2 * top);
  }

  /** Gives each level its colour. A level that is a state's has exactly that state's colour. */
  static void tabulate(Colours colours, int states, int[] table) {
    for (int level = 0; level < LEVELS; level++) {
      table[level] = colours.colour(level * (states - 1) / 255.0, states);
    }
    for (int state = 0; states < LEVELS && state < states; state++) {
      table[level(state, states)] = colours.colour(state, states);
    }
  }
}
