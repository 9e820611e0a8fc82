package cellophone.synths;

import org.jspecify.annotations.Nullable;

/**
 * What grains are cut from: recordings, or the memory of a live input. Only the audio thread uses
 * it.
 */
interface GrainMaterial {
  /** One run of sound, as one channel. */
  interface Source {
    int rate();

    /** The first frame that a new grain may use. */
    long start();

    /** The frame after the last that it may use. */
    long end();

    /** Asks for those frames, and returns whether they can be read now. */
    boolean prefetch(long from, int count, boolean reversed);

    /**
     * Copies those frames, with the last one first if reversed. Returns false if they are not there
     * yet.
     */
    boolean read(long from, int count, boolean reversed, float[][] into);
  }

  /** The part of a source that a grain is to come from, and how far along that, from 0 to 1. */
  final class Region {
    @Nullable Source source;
    double from;
    double to;
    double position;

    void set(Source in, double first, double end, double along) {
      source = in;
      from = first;
      to = end;
      position = along;
    }
  }

  /** Finds a position in one of the sources. Both numbers are from 0 to 1. */
  void locateInSource(double pick, double position, Region region);

  /**
   * Finds a position in a stretch of the whole material, end to end or sorted. All three numbers
   * are from 0 to 1.
   */
  void locateInStretch(double low, double high, double position, Region region);

  /** Whether a grain can be read as soon as it is chosen. */
  boolean isInMemory();
}
