package cellophone.measures;

import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Counts the flashes of a moving picture, in the manner of WCAG and ITU-R BT.1702. A flash is a
 * pair of opposite swings of a tenth in relative luminance, whose darker side is below 0.8, on a
 * quarter of the picture. The picture is judged in tiles, so a fine pattern that twinkles is no
 * flash.
 */
public final class FlashCounter {
  /** More flashes than this within a second are a risk to people with photosensitive epilepsy. */
  public static final int LIMIT = 3;

  private static final int TILES_A_SIDE = 4;
  private static final double SWING = 0.1;
  private static final double GLARE = 0.8;

  /** Enough for a flash in every two frames at 120 a second. */
  private static final int REMEMBERED_SWINGS = 128;

  /** The luminance of white. Whole numbers are quicker to add up. */
  private static final int WHITE = 1 << 24;

  private static final double[] LINEAR =
      IntStream.range(0, 256)
          .mapToDouble(level -> level / 255.0)
          .map(v -> v <= 0.04045 ? v / 12.92 : Math.pow((v + 0.055) / 1.055, 2.4))
          .toArray();

  private final Tile[] tiles =
      Stream.generate(Tile::new).limit(TILES_A_SIDE * TILES_A_SIDE).toArray(Tile[]::new);
  private final long[] counts = new long[tiles.length];
  private int[] converted = new int[0];
  private int mostInASecond;
  private double firstPastLimit = Double.NaN;
  private double lastPastLimit = Double.NaN;

  /** Takes the picture that is shown from that time on: pixels of 0xRRGGBB, row after row. */
  public void add(double seconds, int[] rgb, int width, int height) {
    if (converted.length != rgb.length) {
      converted = new int[rgb.length];
    }
    for (int i = 0; i < rgb.length; i++) {
      converted[i] = luminance(rgb[i]);
    }
    addLuminances(seconds, converted, width, height);
  }

  /** The same for pixels that {@link #luminance} has given. */
  void addLuminances(double seconds, int[] pixels, int width, int height) {
    for (int t = 0; t < tiles.length; t++) {
      int left = t % TILES_A_SIDE * width / TILES_A_SIDE;
      int top = t / TILES_A_SIDE * height / TILES_A_SIDE;
      int right = Math.max(left + 1, (t % TILES_A_SIDE + 1) * width / TILES_A_SIDE);
      int bottom = Math.max(top + 1, (t / TILES_A_SIDE + 1) * height / TILES_A_SIDE);
      long sum = 0;
      for (int y = top; y < bottom; y++) {
        for (int x = left; x < right; x++) {
          sum += pixels[y * width + x];
        }
      }
      tiles[t].show(seconds, (double) sum / WHITE / ((right - left) * (bottom - top)));
      counts[t] = tiles[t].swingsInTheSecondUpTo(seconds);
    }
    int inTheLastSecond = (int) flashesOnAQuarter();
    mostInASecond = Math.max(mostInASecond, inTheLastSecond);
    if (inTheLastSecond > LIMIT) {
      firstPastLimit = Double.isNaN(firstPastLimit) ? seconds : firstPastLimit;
      lastPastLimit = seconds;
    }
  }

  static int luminance(int rgb) {
    return (int)
        (WHITE
            * (0.2126 * LINEAR[(rgb >> 16) & 0xFF]
                + 0.7152 * LINEAR[(rgb >> 8) & 0xFF]
                + 0.0722 * LINEAR[rgb & 0xFF]));
  }

  private long flashesOnAQuarter() {
    Arrays.sort(counts);
    return counts[counts.length - counts.length / 4] / 2;
  }

  /** All so far. */
  public long flashes() {
    Arrays.setAll(counts, t -> tiles[t].swings);
    return flashesOnAQuarter();
  }

  public int mostInASecond() {
    return mostInASecond;
  }

  /** The time at which there first were more than {@link #LIMIT} in a second; else NaN. */
  public double firstPastLimit() {
    return firstPastLimit;
  }

  /** The last such time; else NaN. */
  public double lastPastLimit() {
    return lastPastLimit;
  }

  private static final class Tile {
    private final double[] times = new double[REMEMBERED_SWINGS];
    private long swings;

    /** 1 after a swing up, -1 after one down, and 0 before any. */
    private int direction;

    // The extremes since the last swing, so that a fade over several frames counts too.
    private double lowest = Double.POSITIVE_INFINITY;
    private double highest = Double.NEGATIVE_INFINITY;

    void show(double seconds, double luminance) {
      lowest = Math.min(lowest, luminance);
      highest = Math.max(highest, luminance);
      boolean up = direction <= 0 && luminance - lowest >= SWING && lowest < GLARE;
      boolean down = direction >= 0 && highest - luminance >= SWING && luminance < GLARE;
      if (up || down) {
        direction = up ? 1 : -1;
        lowest = luminance;
        highest = luminance;
        times[(int) (swings++ % times.length)] = seconds;
      }
    }

    int swingsInTheSecondUpTo(double seconds) {
      int count = 0;
      while (count < Math.min(swings, times.length)
          && seconds - times[(int) ((swings - 1 - count) % times.length)] < 1 - 1e-6) {
        count++;
      }
      return count;
    }
  }
}
