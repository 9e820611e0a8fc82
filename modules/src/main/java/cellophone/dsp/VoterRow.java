package cellophone.dsp;

import cellophone.api.Shape;
import cellophone.api.ShortGrid;

/**
 * Steps one row of a voter model. This is the plain twin of {@link VectorVoter}.
 *
 * <p>A cell gets 16 random bits, half of a hash of its place in the row. The low two choose the
 * neighbour, and the other 14 whether to copy it.
 */
public final class VoterRow {
  /** A chance of 1, in the units of the thresholds. */
  public static final int CERTAIN = 1 << 14;

  // The multipliers of Wellons's "lowbias32" hash.
  static final int MIX_1 = 0x7FEB352D;
  static final int MIX_2 = 0x846CA68B;

  private final int width;
  private final int colours;
  private final boolean vector;
  private final short[] outside;

  /** The row itself, with a neighbour at each end. */
  final short[] padded;

  final short[] random;
  final short[] thresholds;

  /** The vector kernel is used only if asked for, available, and the row fills a vector. */
  public VoterRow(int width, int colours, boolean vector) {
    this.colours = colours;
    this.width = width;
    this.vector = vector && Simd.ON && width >= VectorVoter.LANES;
    outside = new short[width];
    // Whole vectors of any width.
    int room = (width + 127) & -128;
    padded = new short[room + 2];
    random = new short[room];
    thresholds = new short[room];
  }

  /** Work for {@link Setup#warmUp}. */
  public static Runnable exercise() {
    ShortGrid grid = (ShortGrid) Shape.grid(200, 16, 1, 1000).newFrame();
    VoterRow kernel = new VoterRow(grid.width(), Simd.ON ? VectorVoter.MOST_COLOURS : 2, true);
    short[] keep = new short[256];
    return () -> {
      for (int y = 0; y < grid.rows(); y++) {
        kernel.step(grid, grid, y, y % 2 == 0, keep, y);
      }
    };
  }

  /**
   * For each of 256 colours, {@code keep} has its chance of not changing, out of {@link #CERTAIN}.
   */
  public void step(ShortGrid from, ShortGrid to, int y, boolean wrap, short[] keep, long key) {
    short[] cells = from.cells();
    int rows = from.rows();
    int at = y * width;
    short[] north = y == 0 && !wrap ? outside : cells;
    short[] south = y == rows - 1 && !wrap ? outside : cells;
    int northAt = y == 0 ? north.length - width : at - width;
    int southAt = y == rows - 1 ? 0 : at + width;
    System.arraycopy(cells, at, padded, 1, width);
    padded[0] = wrap ? padded[width] : 0;
    padded[width + 1] = wrap ? padded[1] : 0;
    if (vector && colours <= VectorVoter.MOST_COLOURS) {
      VectorVoter.lookUp(this, keep, colours);
    } else {
      lookUp(keep);
    }
    if (vector) {
      VectorVoter.hashLoop(random, width, (int) key, (int) (key >> 32));
      int last = width - VectorVoter.LANES;
      VectorVoter.voteLoop(this, north, northAt, south, southAt, to.cells(), at, 0, last);
      VectorVoter.voteLoop(this, north, northAt, south, southAt, to.cells(), at, last, width);
      return;
    }
    for (int x = 0; x < width; x += 2) {
      int hash = (int) key + x / 2;
      hash = (hash ^ hash >>> 16) * MIX_1;
      hash = (hash ^ hash >>> 15 ^ (int) (key >> 32)) * MIX_2;
      hash ^= hash >>> 16;
      random[x] = (short) hash;
      random[x + 1] = (short) (hash >> 16);
    }
    short[] next = to.cells();
    for (int x = 0; x < width; x++) {
      int bits = random[x] & 0xFFFF;
      int second = -(bits & 1);
      int neighbour =
          pick(
              pick(north[northAt + x], padded[x + 2], second),
              pick(south[southAt + x], padded[x], second),
              -(bits >> 1 & 1));
      next[at + x] = (short) pick(neighbour, padded[x + 1], ((bits >> 2) - thresholds[x]) >> 31);
    }
  }

  private void lookUp(short[] keep) {
    for (int x = 0; x < width; x++) {
      thresholds[x] = keep[padded[x + 1] & (keep.length - 1)];
    }
  }

  /** Without a branch, which chance would make the processor guess wrong half the time. */
  private static int pick(int ifClear, int ifSet, int mask) {
    return ifClear ^ ((ifClear ^ ifSet) & mask);
  }
}
