package cellophone.engine;

import cellophone.api.Audio;

/** Packs samples for sound cards and WAV files: interleaved, little-endian, without dither. */
public enum Pcm {
  INT_16(2),
  INT_24(3),
  INT_32(4),
  FLOAT_32(4);

  private final int bytes;

  Pcm(int bytes) {
    this.bytes = bytes;
  }

  /** In one sample of one channel. */
  public int bytes() {
    return bytes;
  }

  /** Writes a stretch of the block at {@code at}, and returns where it ends. */
  public int pack(Audio block, int from, int length, byte[] into, int at) {
    double scale = (double) (1L << (8 * bytes - 1));
    int stride = bytes * block.channels();
    for (int c = 0; c < block.channels(); c++) {
      float[] samples = block.channel(c);
      for (int i = 0, to = at + c * bytes; i < length; i++, to += stride) {
        float sample = samples[from + i];
        long word =
            this == FLOAT_32
                ? Float.floatToRawIntBits(sample)
                : Math.max(
                    (long) -scale, Math.min((long) scale - 1, (long) Math.rint(sample * scale)));
        for (int b = 0; b < bytes; b++) {
          into[to + b] = (byte) (word >> (8 * b));
        }
      }
    }
    return at + length * stride;
  }
}
