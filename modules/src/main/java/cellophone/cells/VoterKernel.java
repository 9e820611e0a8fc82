package cellophone.cells;

import cellophone.api.ByteGrid;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.simd.Simd;

/**
 * Steps one row of a voter model. {@link VectorVoter} is the vector version.
 *
 * <p>Each cell gets two random bytes from a hash of its position in the row. The top two bits of
 * the low byte choose the neighbour. The other 14 bits are compared with the odds of the cell's
 * colour: first the high bytes, and on a tie the rest.
 */
public final class VoterKernel {
  // The multipliers of Wellons's "lowbias32" hash.
  static final int MIX_1 = 0x7FEB352D;
  static final int MIX_2 = 0x846CA68B;

  /**
   * Each colour's probability of not changing, in 14 bits: a high digit of 8 and a low digit of 6.
   */
  public static final class Odds {
    private static final int CERTAIN = 1 << 14;

    final short[] both = new short[256];

    // The digits in separate tables, for vectors that look up bytes.
    final byte[] high = new byte[256];
    final byte[] low = new byte[256];

    /** Every colour starts with a probability of one half. */
    public Odds() {}

    public void set(int colour, double chance) {
      int odds = (int) Math.round(chance * CERTAIN);
      int digit = Math.min(255, odds >> 6);
      high[colour] = (byte) (digit + Byte.MIN_VALUE);
      low[colour] = (byte) (odds - (digit << 6));
      both[colour] = (short) (high[colour] << 8 | low[colour]);
    }
  }

  final int width;
  private final int colours;
  private final boolean vector;
  private final byte[] zeroRow;

  /**
   * Three {@link ScratchLines}: the row with a neighbour at each end, and the two digits of each
   * cell's odds.
   */
  final byte[] lines;

  // Where the lines of the two digits start.
  final int highOdds;
  final int lowOdds;

  /** Vectors are used only if requested and available, and if a row fills one. */
  public VoterKernel(int width, int colours, boolean vector) {
    this.colours = colours;
    this.width = width;
    this.vector = vector && Simd.ON && width >= VectorVoter.LANES;
    zeroRow = new byte[width];
    highOdds = ScratchLines.spacing(width);
    lowOdds = 2 * highOdds;
    lines = new byte[3 * highOdds];
  }

  /** An exercise for {@link Setup#warmUp}. */
  public static Runnable exercise() {
    ByteGrid grid = (ByteGrid) Shape.grid(400, 16, 1, 256).newFrame();
    VoterKernel kernel = new VoterKernel(grid.width(), Simd.ON ? VectorVoter.MAX_COLOURS : 2, true);
    Odds keep = new Odds();
    return () -> {
      for (int y = 0; y < grid.rows(); y++) {
        kernel.step(grid, grid, y, y % 2 == 0, keep, y);
      }
    };
  }

  public void step(ByteGrid from, ByteGrid to, int y, boolean wrap, Odds keep, long key) {
    byte[] cells = from.cells();
    byte[] next = to.cells();
    int rows = from.rows();
    int at = y * width;
    byte[] north = y == 0 && !wrap ? zeroRow : cells;
    byte[] south = y == rows - 1 && !wrap ? zeroRow : cells;
    int northAt = y == 0 ? north.length - width : at - width;
    int southAt = y == rows - 1 ? 0 : at + width;
    System.arraycopy(cells, at, lines, 1, width);
    lines[0] = wrap ? lines[width] : 0;
    lines[width + 1] = wrap ? lines[1] : 0;
    // Four cells share a hash, so a vector starts at a multiple of four.
    int done = vector ? width & -4 : 0;
    if (vector) {
      lookUp(keep);
      int last = done - VectorVoter.LANES;
      VectorVoter.voteLoop(this, key, north, northAt, south, southAt, next, at, 0, last);
      VectorVoter.voteLoop(this, key, north, northAt, south, southAt, next, at, last, done);
    }
    int highs = 0;
    int lows = 0;
    for (int x = done; x < width; x++, highs >>= 8, lows >>= 8) {
      if ((x & 3) == 0) {
        highs = hash((int) key + (x >> 2), (int) (key >> 32));
        lows = highs * MIX_1;
        lows ^= lows >>> 16;
      }
      int sideways = lows << 24 >> 31;
      int neighbour =
          select(
              select(north[northAt + x], lines[x + 2], sideways),
              select(south[southAt + x], lines[x], sideways),
              lows << 25 >> 31);
      int own = lines[x + 1];
      int stays = (((byte) highs << 8 | (lows & 63)) - keep.both[own & 0xFF]) >> 31;
      next[at + x] = (byte) select(neighbour, own, stays);
    }
  }

  private void lookUp(Odds keep) {
    if (colours <= VectorVoter.MAX_COLOURS) {
      VectorVoter.lookUp(this, keep, colours);
      return;
    }
    for (int x = 0; x < width; x++) {
      int both = keep.both[lines[x + 1] & 0xFF];
      lines[highOdds + x] = (byte) (both >> 8);
      lines[lowOdds + x] = (byte) both;
    }
  }

  private static int hash(int index, int salt) {
    int hash = (index ^ index >>> 16) * MIX_1;
    hash = (hash ^ hash >>> 15 ^ salt) * MIX_2;
    return hash ^ hash >>> 16;
  }

  /** Chooses without a branch, which would be mispredicted half the time. */
  private static int select(int ifClear, int ifSet, int mask) {
    return ifClear ^ ((ifClear ^ ifSet) & mask);
  }
}
