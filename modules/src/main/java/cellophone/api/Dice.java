package cellophone.api;

/**
 * Counter-based random numbers. Each number depends only on a key and an index, and so not on
 * threads or on the order of drawing. The mixing function is SplitMix64's.
 */
public interface Dice {
  /** A key made from the piece's seed and the module's name. It never changes. */
  long key();

  /**
   * A key like {@link #key}, but different each time the module starts over, such as for each note
   * in a voice.
   */
  long take();

  /** 64 random bits. They can also serve as the key of another sequence. */
  static long bits(long key, long index) {
    long z = key + (index + 1) * 0x9E3779B97F4A7C15L;
    z = (z ^ (z >>> 30)) * 0xBF58476D1CE4E5B9L;
    z = (z ^ (z >>> 27)) * 0x94D049BB133111EBL;
    return z ^ (z >>> 31);
  }

  /**
   * Element {@code index} of a random permutation of the numbers below {@code size}. The key
   * selects the permutation.
   */
  static long shuffled(long key, long index, long size) {
    // A Feistel network permutes a power of four; results of `size` or more are permuted again.
    int half = (65 - Long.numberOfLeadingZeros(size)) / 2;
    long mask = (1L << half) - 1;
    long place = index;
    do {
      for (int round = 0; round < 4; round++) {
        place =
            (place & mask) << half | ((place >> half) ^ (bits(key + round, place & mask) & mask));
      }
    } while (place >= size);
    return place;
  }

  /** A uniform random number from 0 up to but not including 1. */
  static double draw(long key, long index) {
    return (bits(key, index) >>> 11) * 0x1p-53;
  }
}
