package cellophone.dsp;

import cellophone.api.ByteGrid;
import cellophone.api.Setup;
import cellophone.api.Shape;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * Steps one row of a voter model. This is the plain twin of {@link VectorVoter}.
 *
 * <p>A cell draws two random bytes, from a hash of its place in the row. The top two bits of the
 * low byte choose the neighbour. The other 14 are held against the odds of its colour: the high
 * bytes first, and the rest if those are the same.
 */
public final class VoterRow {
  // The multipliers of Wellons's "lowbias32" hash.
  static final int MIX_1 = 0x7FEB352D;
  static final int MIX_2 = 0x846CA68B;

  private static final VarHandle FOUR =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);

  /** Each colour's chance of not changing, in two digits. */
  public static final class Odds {
    private static final int CERTAIN = 1 << 14;

    final byte[] high = new byte[256];
    final byte[] low = new byte[256];

    /** The two digits side by side, for processors that look them up faster so. */
    final short[] both = new short[256];

    /** All are even at first. */
    public Odds() {}

    public void set(int colour, double chance) {
      int odds = (int) Math.round(chance * CERTAIN);
      int digit = Math.min(255, odds >> 6);
      high[colour] = (byte) (digit + Byte.MIN_VALUE);
      low[colour] = (byte) (odds - (digit << 6));
      both[colour] = (short) (high[colour] << 8 | low[colour]);
    }
  }

  private final int width;
  private final int colours;
  private final boolean vector;
  private final byte[] outside;

  /** The row itself, with a neighbour at each end. */
  final byte[] padded;

  private final byte[] highDraws;
  private final byte[] lowDraws;
  final byte[] highOdds;
  final byte[] lowOdds;

  /** The vector kernel is used only if asked for, available, and the row fills a vector. */
  public VoterRow(int width, int colours, boolean vector) {
    this.colours = colours;
    this.width = width;
    this.vector = vector && Simd.ON && width >= VectorVoter.LANES;
    outside = new byte[width];
    // Whole vectors.
    int room = (width + 63) & -64;
    padded = new byte[room + 2];
    highDraws = new byte[room];
    lowDraws = new byte[room];
    highOdds = new byte[room];
    lowOdds = new byte[room];
  }

  /** Work for {@link Setup#warmUp}. */
  public static Runnable exercise() {
    ByteGrid grid = (ByteGrid) Shape.grid(400, 16, 1, 256).newFrame();
    VoterRow kernel = new VoterRow(grid.width(), Simd.ON ? VectorVoter.MOST_COLOURS : 2, true);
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
    byte[] north = y == 0 && !wrap ? outside : cells;
    byte[] south = y == rows - 1 && !wrap ? outside : cells;
    int northAt = y == 0 ? north.length - width : at - width;
    int southAt = y == rows - 1 ? 0 : at + width;
    System.arraycopy(cells, at, padded, 1, width);
    padded[0] = wrap ? padded[width] : 0;
    padded[width + 1] = wrap ? padded[1] : 0;
    lookUp(keep);
    // Four cells share a hash, so a vector starts at a multiple of four.
    int done = vector ? width & -4 : 0;
    if (vector) {
      int last = done - VectorVoter.LANES;
      VectorVoter.voteLoop(this, key, north, northAt, south, southAt, next, at, 0, last);
      VectorVoter.voteLoop(this, key, north, northAt, south, southAt, next, at, last, done);
    }
    draw(done, (int) key, (int) (key >> 32));
    for (int x = done; x < width; x++) {
      int low = lowDraws[x];
      int sideways = low >> 7;
      int neighbour =
          pick(
              pick(north[northAt + x], padded[x + 2], sideways),
              pick(south[southAt + x], padded[x], sideways),
              -(low >> 6 & 1));
      int stays = (64 * (highDraws[x] - highOdds[x]) + (low & 63) - lowOdds[x]) >> 31;
      next[at + x] = (byte) pick(neighbour, padded[x + 1], stays);
    }
  }

  private void lookUp(Odds keep) {
    if (vector && colours <= VectorVoter.MOST_COLOURS) {
      VectorVoter.lookUp(this, keep, colours);
      return;
    }
    for (int x = 0; x < width; x++) {
      highOdds[x] = keep.high[padded[x + 1] & 0xFF];
      lowOdds[x] = keep.low[padded[x + 1] & 0xFF];
    }
  }

  private void draw(int from, int start, int salt) {
    for (int x = from; x < width; x += 4) {
      int high = start + x / 4;
      high = (high ^ high >>> 16) * MIX_1;
      high = (high ^ high >>> 15 ^ salt) * MIX_2;
      high ^= high >>> 16;
      int low = high * MIX_1;
      low ^= low >>> 16;
      FOUR.set(highDraws, x, high);
      FOUR.set(lowDraws, x, low);
    }
  }

  /** Without a branch, which chance would make the processor guess wrong half the time. */
  private static int pick(int ifClear, int ifSet, int mask) {
    return ifClear ^ ((ifClear ^ ifSet) & mask);
  }
}
