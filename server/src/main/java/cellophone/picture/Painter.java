package cellophone.picture;

import cellophone.api.Grid;
import cellophone.api.Values;
import cellophone.colour.Colours;
import java.util.Arrays;
import java.util.List;

/**
 * Draws a wall at any size, as {@code wall-shader.js} does: change both together. Give it frames
 * and ask for pictures in the order of time. Not thread-safe.
 */
public final class Painter {
  private static final int BORDER = 0x303030;

  private final Layout layout;
  private final Wall.Fit fit;
  private final int width;
  private final int height;
  private final int[] pixels;
  private final CellPicture picture;
  private final Shades shades = new Shades();
  private final RegionPainter regions;
  private final double[] look;
  private final float[] cellLevels;

  /** One row of cells, with one more at each end. */
  private final float[] levelLine;

  private final long[] colourLine;
  private final int[] cellColours;

  /** Whether {@link #pixels} shows the present cells and look. */
  private boolean current;

  private List<Number> paintedAt = List.of();

  /** The layout is the wall's own. */
  public Painter(Wall wall, Layout layout, int width, int height) {
    this.layout = layout;
    this.width = width;
    this.height = height;
    fit = wall.fit();
    look = wall.plainLook(layout.grid().states());
    pixels = new int[width * height];
    picture = new CellPicture(layout);
    regions = new RegionPainter(picture, shades, pixels, width);
    cellLevels = new float[layout.width() * layout.height()];
    cellColours = new int[cellLevels.length];
    levelLine = new float[layout.width() + 2];
    colourLine = new long[layout.width() + 2];
  }

  /** Takes a frame of the layout's region, at a time in seconds. */
  public void add(Grid cells, double seconds) {
    picture.add(cells, seconds, look);
    current = false;
  }

  /** Takes a frame of a view's look. It must follow a grid of the same time. */
  public void set(Values next) {
    System.arraycopy(next.array(), 0, look, 0, look.length);
    current = false;
  }

  /** Whether it has had no cells yet. */
  public boolean isEmpty() {
    return picture.isEmpty();
  }

  /**
   * The pixels as 0xRRGGBB, row after row. They must not be changed, and last until the next call.
   *
   * @param openness from 0 while the gallery is closed to 1
   */
  public int[] paint(double seconds, double openness) {
    float progress = picture.progress(seconds, look);
    float decay = picture.decay(seconds, look);
    List<Number> moment = List.of(progress, decay, openness);
    if (isEmpty() || (current && moment.equals(paintedAt))) {
      return pixels;
    }
    current = true;
    paintedAt = moment;
    double brightness = look[Look.BRIGHTNESS] * openness;
    shades.update(look, brightness);
    Look.Style style = Look.style(look);
    boolean squares = style == Look.Style.CELLS;
    int columns = layout.window().get(2);
    int rows = layout.window().get(3);
    double wide = (double) width / columns;
    double tall = (double) height / rows;
    double zoom = fit == Wall.Fit.COVER ? Math.max(wide, tall) : Math.min(wide, tall);
    int boxWidth = fit == Wall.Fit.FILL ? width : (int) Math.max(1, Math.round(columns * zoom));
    int boxHeight = fit == Wall.Fit.FILL ? height : (int) Math.max(1, Math.round(rows * zoom));
    double top = layout.window().get(1) + (layout.scrolls() ? progress : 0);
    Axis across =
        new Axis(width, boxWidth, layout.window().get(0), columns, layout.width(), squares);
    Axis down = new Axis(height, boxHeight, top, rows, layout.height(), squares);
    float glow = picture.glow(look);
    picture.trails(progress, decay, glow, style == Look.Style.GRADIENT ? 1 : 0, cellLevels);
    switch (style) {
      case CELLS -> paintSquares(across, down, progress);
      case GRADIENT -> interpolate(across, down, true);
      case REGIONS -> {
        if (glow > 0) {
          interpolate(across, down, false);
        } else {
          Arrays.fill(pixels, 0);
        }
        regions.paint(across, down, progress);
      }
    }
    if (picture.hasBorders) {
      paintBorders(across, down, Colours.mix(0, BORDER, brightness));
    }
    paintMarks(across, down, Colours.mix(0, (int) look[Look.MARK_COLOUR], brightness));
    return pixels;
  }

  /** Gives each pixel the colour of the level there, or else just that level's step. */
  private void interpolate(Axis across, Axis down, boolean coloured) {
    int cells = layout.width();
    int[] colours = shades.colours;
    float[] line = levelLine;
    for (int y = down.start; y < down.end; y++) {
      int above = down.clamp(down.cell[y] - 1) * cells;
      int level = down.cell[y] * cells;
      int below = down.clamp(down.cell[y] + 1) * cells;
      float before = down.before[y] * Shades.STEPS;
      float own = down.own[y] * Shades.STEPS;
      float after = down.after[y] * Shades.STEPS;
      for (int x = 0; x < cells; x++) {
        line[x + 1] =
            before * cellLevels[above + x]
                + own * cellLevels[level + x]
                + after * cellLevels[below + x]
                + 0.5f;
      }
      line[0] = line[1];
      line[cells + 1] = line[cells];
      for (int x = across.start, row = y * width; x < across.end; x++) {
        int cell = across.cell[x];
        int step =
            (int)
                (across.before[x] * line[cell]
                    + across.own[x] * line[cell + 1]
                    + across.after[x] * line[cell + 2]);
        pixels[row + x] = coloured ? colours[step & (colours.length - 1)] : step;
      }
    }
  }

  private void paintSquares(Axis across, Axis down, float progress) {
    int weight = Math.round(progress * Shades.WHOLE);
    for (int at = 0; at < cellColours.length; at++) {
      int trail = (int) (cellLevels[at] * Shades.STEPS + 0.5f);
      cellColours[at] =
          Shades.mix(
              shades.colours[Math.max(trail, (picture.from[at] & 0xFF) * Shades.STEPS)],
              shades.colours[Math.max(trail, (picture.to[at] & 0xFF) * Shades.STEPS)],
              weight);
    }
    int cells = layout.width();
    for (int y = down.start; y < down.end; y++) {
      int row = y * width;
      if (y > down.start
          && down.cell[y] == down.cell[y - 1]
          && down.own[y] + down.own[y - 1] == 2) {
        System.arraycopy(pixels, row - width, pixels, row, width);
        continue;
      }
      int own = down.cell[y] * cells;
      int other = down.clamp(down.cell[y] + (down.before[y] > 0 ? -1 : 1)) * cells;
      int share = Math.round((1 - down.own[y]) * Shades.WHOLE);
      for (int x = 0; x < cells; x++) {
        colourLine[x + 1] =
            Shades.spread(Shades.mix(cellColours[own + x], cellColours[other + x], share));
      }
      colourLine[0] = colourLine[1];
      colourLine[cells + 1] = colourLine[cells];
      for (int x = across.start; x < across.end; x++) {
        int cell = across.cell[x] + 1;
        int beside = (int) ((1 - across.own[x]) * Shades.WHOLE + 0.5f);
        pixels[row + x] =
            Shades.gather(
                colourLine[cell] * (Shades.WHOLE - beside)
                    + colourLine[across.before[x] > 0 ? cell - 1 : cell + 1] * beside);
      }
    }
  }

  private void paintBorders(Axis across, Axis down, int colour) {
    for (int y = down.start; y < down.end; y++) {
      for (int x = across.start; x < across.end; x++) {
        if (picture.isBorder[down.cell[y] * layout.width() + across.cell[x]]) {
          pixels[y * width + x] = colour;
        }
      }
    }
  }

  /** A mark is a dot with a halo, and a ring that spreads as it fades. */
  private void paintMarks(Axis across, Axis down, int colour) {
    double radius = Math.max(0.5 * Math.min(across.scale, down.scale), height / 180.0);
    for (int at = Look.MARKS; at < Look.SIZE; at += 3) {
      double strength = look[at + 2];
      int index = strength > 0 ? layout.indexOf(look[at], look[at + 1]) : -1;
      if (index < 0) {
        continue;
      }
      int row = index / layout.width();
      double centreX = across.origin + (index % layout.width() + 0.5) * across.scale;
      double centreY = down.origin + (row + 0.5) * down.scale;
      double reach = 5 * radius + 2;
      int right = (int) Math.min(across.end, centreX + reach);
      int bottom = (int) Math.min(down.end, centreY + reach);
      for (int y = (int) Math.max(down.start, centreY - reach); y < bottom; y++) {
        for (int x = (int) Math.max(across.start, centreX - reach); x < right; x++) {
          double dx = x + 0.5 - centreX;
          double dy = y + 0.5 - centreY;
          double radii = Math.sqrt(dx * dx + dy * dy) / radius;
          double disc = clamp((0.7 - radii) * radius + 0.5);
          double ring = clamp((0.1 - Math.abs(radii - 3.5 + 1.7 * strength)) * radius + 0.5);
          double halo = Math.max(0, 1 - radii / 5);
          double cover = strength * Math.min(1, disc + 0.8 * ring + 0.6 * halo * halo * halo);
          pixels[y * width + x] =
              Shades.mix(pixels[y * width + x], colour, (int) (cover * Shades.WHOLE + 0.5));
        }
      }
    }
  }

  private static double clamp(double share) {
    return Math.max(0, Math.min(1, share));
  }
}
