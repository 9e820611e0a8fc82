package cellophone.picture;

import cellophone.api.Grid;
import java.util.Arrays;

/**
 * The cells that a wall shows, as levels, with what is left of earlier generations. {@code
 * wall-picture.js} is its twin.
 */
final class CellPicture {
  final Layout layout;

  /** For each cell, the level that it leaves and its new one. Both are unsigned. */
  final byte[] from;

  final byte[] to;
  final boolean[] isBorder;
  final boolean hasBorders;

  /** The brightest that each cell has been, less its decay, when the newest generation came. */
  private final float[] trail;

  // Each cell's old level and its change as floats, since Java vectorises no loop that casts bytes.
  private final float[] oldLevels;
  private final float[] changes;

  private final float[] dissolving;
  private boolean knowsDissolving;
  private final byte[] levels;
  private final int[] row;
  private long generation = -1;
  private double time;

  CellPicture(Layout layout) {
    this.layout = layout;
    int size = layout.width() * layout.height();
    from = new byte[size];
    to = new byte[size];
    trail = new float[size];
    oldLevels = new float[size];
    changes = new float[size];
    dissolving = new float[size];
    row = new int[layout.region().shape().width()];
    isBorder = new boolean[size];
    hasBorders = layout.grid().depth() > 1;
    if (hasBorders) {
      Arrays.fill(isBorder, true);
      layout.rowStarts().forEach(start -> Arrays.fill(isBorder, start, start + row.length, false));
    }
    levels = new byte[layout.grid().states()];
    for (int state = 0; state < levels.length; state++) {
      levels[state] = (byte) Look.level(state, levels.length);
    }
  }

  boolean isEmpty() {
    return generation < 0;
  }

  /**
   * @param frame of the layout's region
   * @param look as it was until then
   */
  void add(Grid frame, double seconds, double[] look) {
    float progress = progress(seconds, look);
    float decay = decay(seconds, look);
    float share = Look.style(look) == Look.Style.REGIONS ? Math.round(progress) : progress;
    boolean jumps = layout.scrolls() || isEmpty();
    boolean repeats = layout.scrolls() && frame.generation() == generation;
    if (layout.scrolls() && !repeats) {
      System.arraycopy(from, layout.width(), from, 0, from.length - layout.width());
      System.arraycopy(to, layout.width(), to, 0, to.length - layout.width());
    }
    for (int y = 0; y < frame.rows(); y++) {
      frame.row(y, row);
      for (int x = 0, at = layout.rowStarts().get(y); x < row.length; x++, at++) {
        int left = from[at] & 0xFF;
        int change = (to[at] & 0xFF) - left;
        trail[at] = jumps ? 0 : Math.max(left + change * progress, trail[at] * decay);
        to[at] = levels[row[x]];
        from[at] = jumps ? to[at] : (byte) (int) (left + change * share + 0.5f);
      }
    }
    for (int at = 0; at < from.length; at++) {
      oldLevels[at] = from[at] & 0xFF;
      changes[at] = (to[at] & 0xFF) - (from[at] & 0xFF);
    }
    time = repeats ? time : seconds;
    generation = frame.generation();
    knowsDissolving = false;
  }

  /**
   * For each cell, how far it dissolves to its new state, from 0 to 1. A thin change just moves an
   * outline. A cell amid others that change alike has none to move, and would switch at once.
   */
  float[] dissolving() {
    int width = layout.width();
    for (int y = 0, at = 0; !knowsDissolving && y < layout.height(); y++) {
      for (int x = 0; x < width; x++, at++) {
        int alike = 0;
        for (int i = 0; i < 9 && from[at] != to[at]; i++) {
          int other =
              Math.max(0, Math.min(layout.height() - 1, y + i / 3 - 1)) * width
                  + Math.max(0, Math.min(width - 1, x + i % 3 - 1));
          alike += from[other] == from[at] && to[other] == to[at] ? 1 : 0;
        }
        dissolving[at] = Math.max(0, alike - 5) / 4f;
      }
    }
    knowsDissolving = true;
    return dissolving;
  }

  /** How far the newest generation has come in, from 0 to 1. */
  float progress(double seconds, double[] look) {
    double blend = look[Look.BLEND];
    return blend > 0 ? (float) Math.min(1, Math.max(0, seconds - time) / blend) : 1;
  }

  /** What is left of the trails. After their time it is 2 %. */
  float decay(double seconds, double[] look) {
    double trails = look[Look.TRAILS];
    double decay = trails > 0 ? Math.exp(-4 * Math.max(0, seconds - time) / trails) : 0;
    return decay < 0.001 ? 0 : (float) decay;
  }

  /** How brightly trails are drawn. They are dimmer than their cells, so that those stand out. */
  float glow(double[] look) {
    return layout.scrolls() ? 0 : (float) (0.6 * Math.min(1, 4 * look[Look.TRAILS]));
  }

  /**
   * Writes the level of each cell's trail.
   *
   * @param own how much of the cell's own level counts, where that is higher: 0 or 1
   */
  void trails(float progress, float decay, float glow, float own, float[] into) {
    for (int at = 0; at < into.length; at++) {
      float level = oldLevels[at] + changes[at] * progress;
      into[at] = Math.max(own * level, glow * Math.max(level, trail[at] * decay));
    }
  }
}
