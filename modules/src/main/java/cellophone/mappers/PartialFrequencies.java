package cellophone.mappers;

import cellophone.api.Dice;
import cellophone.api.DoubleState;
import cellophone.api.LongState;
import cellophone.api.Param;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Unit;
import cellophone.dsp.ExactMath;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The parameters that give each partial of {@link PartialsMapper} its frequency. */
final class PartialFrequencies {
  static final Range AUDIBLE = Range.log(20, 5000).allowing(0.01, 96_000);

  private final int sampleRate;
  private final Param fundamental;
  private final Supplier<Tuning> tuning;
  private final Param low;
  private final Param high;
  private final Param shift;
  private final Param fm;
  private final Supplier<GlideCurves> glide;
  private final Supplier<double[]> randomFractions;
  private final LongState glideStart;
  private final LongState started;
  private final DoubleState lastRoot;
  private @Nullable GlideCurves lastGlide;

  PartialFrequencies(Setup setup, int count) {
    sampleRate = setup.sampleRate();
    fundamental =
        setup.number(
            "fundamental",
            AUDIBLE,
            Unit.HERTZ,
            220,
            "The pitch that the tuning's ratios multiply.");
    tuning =
        setup.live(
            "tuning",
            Tuning.TYPE,
            Tuning.HARMONIC,
            "Each partial's ratio to the fundamental. Partials past the end of a list are silent.");
    Range bounds = Range.log(20, 20_000).allowing(0.01, 96_000);
    low =
        setup.number(
            "low",
            bounds,
            Unit.HERTZ,
            200,
            "The bottom of a random tuning, at the patch's own fundamental.");
    high =
        setup.number(
            "high",
            bounds,
            Unit.HERTZ,
            4000,
            "The top of a random tuning, at the patch's own fundamental.");
    shift =
        setup.number("shift", Range.linear(-48, 48), Unit.SEMITONES, 0, "Transposes all partials.");
    fm =
        setup.number(
            "fm",
            Range.linear(-4800, 4800),
            Unit.CENTS,
            0,
            "How far a partial rises at its loudest. 20 wavers; 1200 slides.");
    glide =
        setup.live(
            "glide",
            GlideCurves.TYPE,
            GlideCurves.NONE,
            "Glissandi, timed from the start or from when this is set.");
    Dice dice = setup.dice();
    randomFractions =
        setup.scratch(
            8L * count,
            () ->
                IntStream.range(0, count)
                    .mapToDouble(i -> Dice.draw(dice.key(), i))
                    .sorted()
                    .toArray());
    glideStart = setup.longState("glide-start");
    started = setup.longState("started");
    lastRoot = setup.doubleState("root");
  }

  /** Reads the parameters, and returns how the pitch is moving. Call this first on each tick. */
  PartialsProcessor.Motion update(long now) {
    boolean first = started.get() == 0;
    if (first || (lastGlide != null && !lastGlide.equals(glide.get()))) {
      glideStart.set(now);
      started.set(1);
    }
    lastGlide = glide.get();
    double root = fundamental.value() * ExactMath.exp2(shift.value() / 12);
    boolean moved = !first && root != lastRoot.get();
    lastRoot.set(root);
    return seconds(now) < glide.get().end()
        ? PartialsProcessor.Motion.MOVING
        : moved ? PartialsProcessor.Motion.MOVED : PartialsProcessor.Motion.NONE;
  }

  boolean isModulated() {
    return fm.value() != 0;
  }

  /**
   * Writes each partial's frequency before {@link #modulation}; 0 for a partial that the tuning
   * leaves out.
   */
  void frequencies(long now, double[] into) {
    double root = lastRoot.get();
    Tuning ratios = tuning.get();
    if (ratios.isRandom()) {
      double[] fraction = randomFractions.get();
      double bottom = root * low.value() / fundamental.initial();
      double span = root * (high.value() - low.value()) / fundamental.initial();
      for (int i = 0; i < into.length; i++) {
        into[i] = bottom + fraction[i] * span;
      }
    } else {
      for (int i = 0; i < into.length; i++) {
        into[i] = root * ratios.ratio(i);
      }
    }
    GlideCurves glides = glide.get();
    for (int i = 0; !glides.isEmpty() && i < into.length; i++) {
      into[i] *= ExactMath.exp2(glides.cents(i, seconds(now)) / 1200);
    }
  }

  /** The frequency factor for a partial whose level is that fraction of its recent peak. */
  double modulation(double loudness) {
    return ExactMath.exp2(fm.value() * loudness / 1200);
  }

  private double seconds(long now) {
    return (double) (now - glideStart.get()) / sampleRate;
  }
}
