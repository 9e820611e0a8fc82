package cellophone.dsp;

/**
 * Where {@link EchoLine}s are read. At rest it is on a whole sample. It gets to a new delay by a
 * crossfade, which keeps the pitch, or by sliding there, which bends the pitch as on tape.
 */
public final class EchoTap {
  private static final double CROSSFADE_SECONDS = 0.05;

  /** The time constant of a slide. */
  private static final double SLIDE_SECONDS = 0.1;

  /** In samples of delay a sample. A slide plays between half and twice the speed. */
  private static final double FASTEST_GROWTH = 0.5;

  private static final double FASTEST_SHRINKING = -1;

  private final int crossfade;
  private final double slideRate;
  private final int shortest;
  private final int longest;

  /** For each sample of a chunk: its delay in a slide, or the new tap's share in a crossfade. */
  private final double[] trajectory;

  private final float[] faded;

  /** 0 until the first chunk. */
  private double delay;

  private double speed;
  private boolean sliding;

  // A crossfade is from this delay, and has so many samples to go.
  private int before;
  private int fadeLeft;
  private boolean fading;

  /** The delays are in samples; the shortest must be well above {@link EchoLine#REACH}. */
  public EchoTap(int sampleRate, int shortest, int longest, int longestChunk) {
    this.shortest = shortest;
    this.longest = longest;
    crossfade = (int) (CROSSFADE_SECONDS * sampleRate);
    slideRate = 1 / (SLIDE_SECONDS * sampleRate);
    trajectory = new double[longestChunk];
    faded = new float[longestChunk];
  }

  /**
   * Moves on by one chunk towards the target, and returns the chunk's length. That is at most
   * {@code wanted}, and so short that all of it has already been written.
   */
  public int advance(int target, boolean slides, int wanted) {
    delay = delay == 0 ? target : delay;
    boolean atRest = speed == 0 && delay == Math.rint(delay);
    sliding = fadeLeft == 0 && (!atRest || (slides && delay != target));
    if (sliding) {
      return slide(target, Math.min(wanted, ((int) delay - EchoLine.REACH) / 2), slides);
    }
    if (fadeLeft == 0 && delay != target) {
      before = (int) delay;
      delay = target;
      fadeLeft = crossfade;
    }
    int count = Math.min(wanted, (int) delay);
    fading = fadeLeft > 0;
    if (fading) {
      count = Math.min(count, Math.min(before, fadeLeft));
      for (int i = 0; i < count; i++) {
        double done = 1 - (double) --fadeLeft / crossfade;
        trajectory[i] = done * done * (3 - 2 * done);
      }
    }
    return count;
  }

  /**
   * The speed is smoothed too, with critical damping, so the pitch has no corner. A slide that is
   * no longer wanted brakes, and stops on the nearest sample.
   */
  private int slide(int target, int count, boolean wanted) {
    for (int i = 0; i < count; i++) {
      double way = (wanted ? target : Math.rint(delay)) - delay;
      double aim = Math.max(FASTEST_SHRINKING, Math.min(FASTEST_GROWTH, way * slideRate));
      speed += (aim - speed) * 4 * slideRate;
      delay = Math.max(shortest, Math.min(longest, delay + speed));
      if (Math.abs(way) < 1e-4 && Math.abs(speed) < 1e-6) {
        delay = Math.rint(delay);
        speed = 0;
      }
      trajectory[i] = delay;
    }
    return count;
  }

  /** Reads the chunk of the last {@link #advance}, before it is written to the line. */
  public void read(EchoLine line, float[] into, int count) {
    if (sliding) {
      for (int i = 0; i < count; i++) {
        into[i] = line.at(trajectory[i] - i);
      }
      return;
    }
    line.read((int) delay, into, count);
    if (fading) {
      line.read(before, faded, count);
      for (int i = 0; i < count; i++) {
        into[i] = faded[i] + (float) trajectory[i] * (into[i] - faded[i]);
      }
    }
  }

  /** The next target is taken at once. */
  public void reset() {
    delay = 0;
    speed = 0;
    fadeLeft = 0;
  }
}
