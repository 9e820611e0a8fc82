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
    long scale = 1L << (8 * bytes - 1);
    for (int i = from; i < from + length; i++, to += stride) {
      int word =
          (int)
              Math.max(-scale, Math.min(scale - 1, (long) Math.rint(samples[i] * (double) scale)));
      into[to] = (byte) word;
      into[to + 1] = (byte) (word >> 8);
      if (bytes > 2) {
        into[to + 2] = (byte) (word >> 16);
        into[to + bytes - 1] = (byte) (word >> (8 * bytes - 8));
      }
    }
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
