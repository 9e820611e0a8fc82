package cellophone.dsp;

/**
 * The way from one source to one ear, as a structural head model in the manner of Brown and Duda: a
 * delay round a sphere, a shelf for the head's shadow, and a shelf and two bands for the pinna. A
 * source straight ahead is not coloured. The constants are tuned so that the differences between
 * the ears follow those of the KEMAR dummy head.
 */
public final class Ear {
  public static final double METRES_A_SECOND = 343;

  private static final double HEAD_RADIUS_SECONDS = 0.083 / METRES_A_SECOND;

  /** The most that the head adds to a source's delay. */
  public static final double LONGEST_SECONDS = HEAD_RADIUS_SECONDS * (1 + Math.PI / 2);

  /**
   * Sound from both sides meets again right opposite the source. So the shadow is deepest where the
   * way round the head, times this, is a right angle.
   */
  private static final double BRIGHT_SPOT = 1.37;

  // Each filter's frequency, and its decibels for a source that is beside this ear, deep in the
  // shadow, or behind.
  private static final double HEAD_HERTZ = 340;
  private static final double HEAD_BESIDE = 3.8;
  private static final double HEAD_SHADOW = -6.7;
  private static final double PINNA_HERTZ = 7000;
  private static final double PINNA_BESIDE = 5;
  private static final double PINNA_SHADOW = -8;
  private static final double PINNA_BEHIND = -4;
  private static final double PRESENCE_HERTZ = 3000;
  private static final double PRESENCE_BEHIND = -4.2;
  private static final double REAR_BAND_HERTZ = 1000;
  private static final double REAR_BAND_BEHIND = 2;

  private final int sampleRate;
  private final Biquad fraction = new Biquad();
  private final Biquad head = new Biquad();
  private final Biquad pinna = new Biquad();
  private final Biquad presence = new Biquad();
  private final Biquad rearBand = new Biquad();
  private final Biquad[] filters = {fraction, head, pinna, presence, rearBand};
  private int delay;
  private float gain;
  private boolean filtered;

  public Ear(int sampleRate) {
    this.sampleRate = sampleRate;
  }

  /**
   * Places the source, and clears the filters. Its direction is given by two cosines, so both are 0
   * for one overhead.
   *
   * @param beside 1 on this ear's side, and -1 on the other
   * @param ahead 1 in front, and -1 behind
   * @param seconds the source's own delay
   */
  public void place(double beside, double ahead, double level, double seconds) {
    double near = Math.max(0, beside);
    double around = Math.asin(Math.min(1, Math.max(0, -beside)));
    double shadow = Math.sin(BRIGHT_SPOT * around);
    double behind = (1 - ahead) / 2;
    double samples = (seconds + HEAD_RADIUS_SECONDS * (1 - near + around)) * sampleRate;
    delay = (int) Math.round(samples);
    // One sample more keeps the all-pass in the range where it is accurate.
    fraction.allPass(1 + samples - delay);
    double headGain = linear(HEAD_BESIDE * near + HEAD_SHADOW * shadow);
    head.shelf(turns(HEAD_HERTZ), headGain);
    double pinnaGain = linear(PINNA_BESIDE * near + PINNA_SHADOW * shadow + PINNA_BEHIND * behind);
    pinna.centredShelf(turns(PINNA_HERTZ), pinnaGain);
    presence.bell(turns(PRESENCE_HERTZ), linear(PRESENCE_BEHIND * behind));
    rearBand.bell(turns(REAR_BAND_HERTZ), linear(REAR_BAND_BEHIND * behind));
    gain = (float) level;
    filtered = true;
  }

  /** Lets the source through as it is, at that level. */
  public void bypass(double level) {
    delay = 0;
    gain = (float) level;
    filtered = false;
  }

  private double turns(double hertz) {
    return Math.min(0.45, hertz / sampleRate);
  }

  private static double linear(double decibels) {
    return ExactMath.exp2(decibels * ExactMath.LOG2_10 / 20);
  }

  /** Adds what this ear hears of the block that was last written to the line. */
  public void add(EchoLine source, float[] scratch, float[] to) {
    source.read(to.length + delay, scratch, to.length);
    for (int i = 0; filtered && i < filters.length; i++) {
      filters[i].apply(scratch, to.length);
    }
    for (int i = 0; i < to.length; i++) {
      to[i] += gain * scratch[i];
    }
  }
}
