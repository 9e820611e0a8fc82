package cellophone.api;

/**
 * Counter-based random numbers. A number depends only on a key and an index, so neither on threads
 * nor on the order of drawing. The mixing is SplitMix64's.
 */
public interface Dice {
  /** Made from the piece's seed and the module's name; the same for the module's whole life. */
  long key();

  /** Like {@link #key}, but another each time the module starts over. */
  long take();

  /** 64 random bits, which also serve as the key of a further stream. */
  static long bits(long key, long index) {
    long z = key + (index + 1) * 0x9E3779B97F4A7C15L;
    z = (z ^ (z >>> 30)) * 0xBF58476D1CE4E5B9L;
    z = (z ^ (z >>> 27)) * 0x94D049BB133111EBL;
    return z ^ (z >>> 31);
  }

  /** The numbers below {@code size}, each once, in an order that the key decides. */
  static long shuffled(long key, long index, long size) {
    // A Feistel network permutes a power of four; what falls outside goes round again.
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

  /** Uniform from 0 up to but not including 1. */
  static double draw(long key, long index) {
    return (bits(key, index) >>> 11) * 0x1p-53;
  }
}
