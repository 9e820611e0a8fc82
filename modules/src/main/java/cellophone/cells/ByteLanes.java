package cellophone.cells;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Works on eight bytes at a time, as the lanes of a long. The first byte is the lowest. */
public final class ByteLanes {
  /** A 1 in every lane. */
  public static final long ONES = 0x0101010101010101L;

  private static final long LOW_BITS = 0x7F * ONES;
  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private ByteLanes() {}

  /** The eight bytes from {@code at} on. Those from {@code end} on read as 0. */
  public static long load(byte[] bytes, int at, int end) {
    if (at + 8 <= end) {
      return (long) WORDS.get(bytes, at);
    }
    long lanes = 0;
    for (int i = end - 1; i >= at; i--) {
      lanes = lanes << 8 | (bytes[i] & 0xFF);
    }
    return lanes;
  }

  /** Writes eight bytes from {@code at} on, but none from {@code end} on. */
  public static void store(byte[] bytes, int at, int end, long lanes) {
    if (at + 8 <= end) {
      WORDS.set(bytes, at, lanes);
      return;
    }
    for (int i = at; i < end; i++, lanes >>>= 8) {
      bytes[i] = (byte) lanes;
    }
  }

  /** 1 in each lane that has this value, and 0 in the others. */
  public static long equalTo(long lanes, int value) {
    long differences = lanes ^ (value * ONES);
    return ~(((differences & LOW_BITS) + LOW_BITS) | differences) >>> 7 & ONES;
  }

  /** Gives each of the lowest eight bits a lane. */
  public static long spread(long bits) {
    long ownBitOfEachLane = (bits & 0xFF) * ONES & 0x8040201008040201L;
    return (ownBitOfEachLane + LOW_BITS) >>> 7 & ONES;
  }

  /** The inverse of {@link #spread}. */
  public static long gather(long lanes) {
    return (lanes * 0x0102040810204080L) >>> 56;
  }
}
