package cellophone.mappers;

import cellophone.api.DoubleState;
import cellophone.api.In;
import cellophone.api.LongState;
import cellophone.api.Out;
import cellophone.api.Param;
import cellophone.api.Partials;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.api.Values;
import java.util.stream.IntStream;

/**
 * The base of mappers that make harmonics whose amplitudes depend on a point in one, two or three
 * dimensions.
 */
abstract class HarmonicsProcessor extends PartialsProcessor {
  private final int sampleRate;
  private final Param fundamental;
  private final Param stagger;
  private final double[] point;
  private final DoubleState lastPitch;
  private final LongState startPlusOne;

  /** Declares {@code harmonics} and the output. */
  static Out<Partials> declareHarmonics(Setup setup, int minimum, int fallback) {
    int harmonics = setup.fixed("harmonics", Types.whole(minimum, 1024), fallback, "How many.");
    return setup.output("out", Shape.partials(harmonics), "The harmonics.");
  }

  /** Coordinates that the input does not have are 0. */
  HarmonicsProcessor(Setup setup, In<Values> in, Out<Partials> out, int dimensions) {
    super(setup, in, IntStream.range(0, Math.min(dimensions, in.shape().size())).toArray(), out);
    sampleRate = setup.sampleRate();
    point = new double[dimensions];
    fundamental =
        setup.number(
            "fundamental", PartialFrequencies.AUDIBLE, Unit.HERTZ, 220, "The first harmonic.");
    stagger =
        setup.number(
            "stagger",
            Range.linear(0, 4).allowing(0, 3600),
            Unit.SECONDS,
            0,
            "From the start or a note, the time until the last harmonic has come in.");
    lastPitch = setup.doubleState("pitch");
    startPlusOne = setup.longState("after-start");
  }

  /** Writes the amplitudes, and the phases if they are not 0. */
  abstract void writeAmplitudes(double[] point, Partials frame);

  @Override
  final Motion update(long now) {
    boolean moved = startPlusOne.get() != 0 && lastPitch.get() != fundamental.value();
    startPlusOne.set(startPlusOne.get() == 0 ? now + 1 : startPlusOne.get());
    lastPitch.set(fundamental.value());
    return staggerProgress(now) < 1 ? Motion.MOVING : moved ? Motion.MOVED : Motion.NONE;
  }

  private double staggerProgress(long time) {
    return stagger.value() == 0
        ? 1
        : Math.min(1, (time + 1 - startPlusOne.get()) / (stagger.value() * sampleRate));
  }

  @Override
  final void emit(Partials frame, double progress) {
    for (int i = 0; i < Math.min(point.length, in.shape().size()); i++) {
      // The first frame applies at once, since there is no earlier point to ramp from.
      point[i] =
          Range.SHARE.clamp(values.at(i, values.start() < startPlusOne.get() ? 1 : progress));
    }
    writeAmplitudes(point, frame);
    double entered = 1 + staggerProgress(frame.time() + frame.span()) * (frame.size() - 1);
    for (int k = 0; k < frame.size(); k++) {
      frame.frequencies()[k] = (k + 1) * fundamental.value();
      frame.amplitudes()[k] *= Range.SHARE.clamp(entered - k);
    }
  }
}
