package cellophone.synths;

import cellophone.api.Dice;
import cellophone.dsp.ExactMath;
import cellophone.dsp.OutputGain;
import cellophone.formats.sound.SoundDecoder;
import cellophone.formats.sound.SoundFile;
import cellophone.recordings.Recording;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.DoubleUnaryOperator;

/**
 * One channel of sound that is built up from ringing partials and filtered noise. Times are in
 * seconds.
 */
final class SoundSketch {
  static final int RATE = 48_000;

  private static final double FADE_SECONDS = 0.02;

  private final double[] samples;
  private long draws;

  private SoundSketch(int length) {
    samples = new double[length];
  }

  /**
   * A recording with that peak level in decibels, which is drawn only if it is going to be played.
   */
  static Recording recording(double seconds, double peak, Consumer<SoundSketch> drawing) {
    int length = (int) Math.round(seconds * RATE);
    return Recording.of(
        SoundFile.of(
            RATE,
            1,
            length,
            () -> {
              SoundSketch sketch = new SoundSketch(length);
              drawing.accept(sketch);
              return new Decoder(sketch.finish(OutputGain.toLinear(peak)));
            }));
  }

  /** The next of a fixed series of random numbers, from {@code low} to {@code high}. */
  double random(double low, double high) {
    return low + (high - low) * Dice.draw(samples.length, draws++);
  }

  /** What is left after a time of something that falls to 1/e in {@code decay}. */
  static double fall(double time, double decay) {
    return StrictMath.exp(-time / decay);
  }

  /** Adds a sine that dies away. A negative level turns its phase. */
  void ring(double start, double hertz, double level, double decay) {
    double radius = fall(1.0 / RATE, decay);
    double feedback = 2 * radius * ExactMath.sinTurns(0.25 + hertz / RATE);
    double before = 0;
    double now = level * radius * ExactMath.sinTurns(hertz / RATE);
    for (int i = index(start); i < index(start + 12 * decay); i++) {
      samples[i] += now;
      double next = feedback * now - radius * radius * before;
      before = now;
      now = next;
    }
  }

  /** Adds a sine whose frequency and level are functions of the time since its start. */
  void glide(double start, double seconds, DoubleUnaryOperator hertz, DoubleUnaryOperator level) {
    double turns = 0;
    for (int i = index(start), n = 0; i < index(start + seconds); i++, n++) {
      turns += hertz.applyAsDouble((double) n / RATE) / RATE;
      samples[i] += level.applyAsDouble((double) n / RATE) * ExactMath.sinTurns(turns);
    }
  }

  /** Adds white noise through a band-pass. */
  void noise(double hertz, double q, DoubleUnaryOperator level) {
    addBand(hertz, q, time -> random(-1, 1) * level.applyAsDouble(time));
  }

  /** Adds a signal through a band-pass whose gain is 1 at its centre. */
  void addBand(double hertz, double q, DoubleUnaryOperator signal) {
    double g = StrictMath.tan(Math.PI * hertz / RATE);
    double bandState = 0;
    double lowState = 0;
    for (int i = 0; i < samples.length; i++) {
      double band =
          (bandState + g * (signal.applyAsDouble((double) i / RATE) - lowState))
              / (1 + g * (g + 1 / q));
      bandState = 2 * band - bandState;
      lowState += 2 * g * band;
      samples[i] += band / q;
    }
  }

  /** Rounds off the peaks of what there is so far. */
  void saturate(double drive) {
    Arrays.setAll(samples, i -> StrictMath.tanh(drive * samples[i]));
  }

  private int index(double time) {
    return (int) Math.min(samples.length, Math.round(time * RATE));
  }

  private float[] finish(double peak) {
    double scale = peak / Arrays.stream(samples).map(Math::abs).max().orElseThrow();
    float[] sound = new float[samples.length];
    for (int i = 0; i < sound.length; i++) {
      double fade =
          ExactMath.sinTurns(Math.min(1, (sound.length - 1 - i) / (FADE_SECONDS * RATE)) / 4);
      sound[i] = (float) (scale * fade * fade * samples[i]);
    }
    return sound;
  }

  /** Gives the whole sound as one chunk. */
  private static final class Decoder implements SoundDecoder {
    private final float[][] samples;
    private boolean done;

    Decoder(float[] sound) {
      samples = new float[][] {sound};
    }

    @Override
    public int decode() {
      int count = done ? -1 : samples[0].length;
      done = true;
      return count;
    }

    @Override
    public long seek(long frame) {
      done = false;
      return 0;
    }

    @Override
    public float[][] samples() {
      return samples;
    }

    @Override
    public void close() {}
  }
}
