package cellophone.stream;

import cellophone.api.Audio;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Packs samples for sound cards and WAV files: interleaved, little-endian, without dither. */
public enum Pcm {
  INT_16(2),
  INT_24(3),
  INT_32(4),
  FLOAT_32(4);

  private static final VarHandle FLOATS =
      MethodHandles.byteArrayViewVarHandle(float[].class, ByteOrder.LITTLE_ENDIAN);

  private static final VarHandle SHORTS =
      MethodHandles.byteArrayViewVarHandle(short[].class, ByteOrder.LITTLE_ENDIAN);

  private final int bytes;

  Pcm(int bytes) {
    this.bytes = bytes;
  }

  /** The bytes in one sample of one channel. */
  public int bytes() {
    return bytes;
  }

  /**
   * Packs {@code length} samples of each channel at index {@code at}, and returns the end index.
   */
  public int pack(Audio block, int from, int length, byte[] into, int at) {
    int stride = bytes * block.channels();
    for (int c = 0; c < block.channels(); c++) {
      float[] samples = block.channel(c);
      int to = at + c * bytes;
      if (this == FLOAT_32) {
        for (int i = 0; i < length; i++) {
          FLOATS.set(into, to + i * stride, samples[from + i]);
        }
      } else {
        packIntegers(samples, from, length, into, to, stride);
      }
    }
    return at + length * stride;
  }

  private void packIntegers(
      float[] samples, int from, int length, byte[] into, int to, int stride) {
    double scale = 1L << (8 * bytes - 1);
    for (int i = from; i < from + length; i++, to += stride) {
      int word = round(samples[i] * scale, scale);
      SHORTS.set(into, to, (short) word);
      if (bytes == 3) {
        into[to + 2] = (byte) (word >> 16);
      } else if (bytes == 4) {
        SHORTS.set(into, to + 2, (short) (word >> 16));
      }
    }
  }

  /** The nearest whole number from {@code -scale} to {@code scale - 1}, and 0 for NaN. */
  private static int round(double sample, double scale) {
    // The lowest bit of this sum is worth 1, so its low 32 bits are the result.
    return Math.abs(sample) < scale - 1
        ? (int) Double.doubleToRawLongBits(sample + 0x1.8p52)
        : (int) Math.max(-scale, Math.min(scale - 1, Math.rint(sample)));
  }

  /** Reads the sample whose bytes start at that index. */
  public float unpack(byte[] packed, int at) {
    int word = 0;
    for (int b = 0; b < bytes; b++) {
      word = word >>> 8 | packed[at + b] << 24;
    }
    return this == FLOAT_32 ? Float.intBitsToFloat(word) : word * 0x1p-31f;
  }
}
