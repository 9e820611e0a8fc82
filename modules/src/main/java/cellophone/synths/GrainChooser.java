package cellophone.synths;

import cellophone.api.Dice;
import cellophone.api.In;
import cellophone.api.Numbers;
import cellophone.api.Param;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.api.Values;
import cellophone.dsp.ExactMath;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The parameters of {@code grains} that say what each grain is, and the drawing of one from them.
 */
final class GrainChooser {
  /** The longest grain. */
  static final int MAX_SECONDS = 10;

  /**
   * Each of a grain's random numbers has its own index, so that one parameter does not upset
   * another.
   */
  private enum Draw {
    STRETCH,
    PICK,
    POSITION,
    SIZE,
    INTERVAL,
    PITCH,
    REVERSE,
    X,
    Y
  }

  private final int sampleRate;
  private final boolean sorted;
  private final @Nullable In<Values> weights;

  /** The running sums of the newest weights. */
  private final Supplier<double[]> sums;

  private final Param pick;
  private final Param pickScatter;
  private final Param position;
  private final Param positionScatter;
  private final Param size;
  private final Param sizeScatter;
  private final Numbers pitch;
  private final Param pitchScatter;
  private final Supplier<Boolean> reverse;
  private final Param reverseScatter;
  private final Param attack;
  private final Param x;
  private final Param y;
  private final Param spread;
  private final GrainMaterial.Region region = new GrainMaterial.Region();
  private boolean summed;

  GrainChooser(Setup setup, @Nullable In<Values> weights, boolean sorted) {
    sampleRate = setup.sampleRate();
    this.sorted = sorted;
    this.weights = weights;
    int stretches = weights == null ? 0 : weights.shape().size();
    sums = setup.scratch((long) Double.BYTES * stretches, () -> new double[stretches]);
    pick =
        share(
            setup,
            "pick",
            0,
            "Which file, from the first to the last. Not with weights or an order.");
    pickScatter =
        share(
            setup,
            "pick-scatter",
            setup.isGiven("pick") ? 0 : 1,
            "The share of the files that grains come from. 0 by default if pick is given.");
    position =
        share(
            setup,
            "position",
            0.5,
            "Where in the file, the memory, the sorted material or a weight's stretch.");
    positionScatter =
        share(
            setup,
            "position-scatter",
            setup.isGiven("position") ? 0.02 : 1,
            "The share of that which grains come from. 0.02 by default if position is given.");
    size =
        setup.number(
            "size",
            Range.log(0.005, 2).allowing(0.001, MAX_SECONDS),
            Unit.SECONDS,
            0.12,
            "The length of a grain.");
    sizeScatter =
        share(setup, "size-scatter", 0, "At 1, from a quarter of the size to four times it.");
    pitch =
        setup.numbers(
            "pitch",
            Range.linear(-24, 24).allowing(-48, 48),
            Unit.SEMITONES,
            new double[] {0},
            "Transposes the grains. Of a list, each takes one at random.");
    pitchScatter =
        setup.number(
            "pitch-scatter",
            Range.linear(0, 12).allowing(0, 48),
            Unit.SEMITONES,
            0,
            "How far a grain may be above or below its pitch.");
    reverse = setup.live("reverse", Types.SWITCH, false, "Plays each grain backwards.");
    reverseScatter =
        share(setup, "reverse-scatter", 0, "The share of grains that go the other way.");
    attack =
        setup.number(
            "attack",
            Range.linear(0.01, 0.99),
            Unit.NONE,
            0.5,
            "The share of a grain over which it fades in. Over the rest it fades out.");
    x = share(setup, "x", 0.5, "From the speaker with the least x to that with the most.");
    y = share(setup, "y", 0.5, "The same for y.");
    spread =
        share(
            setup,
            "spread",
            setup.isGiven("x") || setup.isGiven("y") ? 0 : 1,
            "The share of the room that grains fall in. 0 by default if x or y is given.");
  }

  private static Param share(Setup setup, String name, double fallback, String help) {
    return setup.number(name, Range.SHARE, Unit.NONE, fallback, help);
  }

  /** The length of a grain without its scatter, in seconds. */
  double size() {
    return size.value();
  }

  /** Call it at every tick. */
  void takeWeights() {
    summed &= weights == null || !weights.fresh();
  }

  /** Fills in the plan of the grain that has that random key. */
  void choose(GrainMaterial material, long key, double transposition, GrainPlan plan) {
    plan.source = locate(material, key) ? region.source : null;
    GrainMaterial.Source source = plan.source;
    if (source == null) {
      return;
    }
    double semitones =
        transposition
            + pitch.get((int) (draw(key, Draw.INTERVAL) * pitch.size()))
            + pitchScatter.value() * (2 * draw(key, Draw.PITCH) - 1);
    plan.ratio = GrainPlan.playable(ExactMath.exp2(semitones / 12) * source.rate() / sampleRate);
    double seconds =
        size.value() * ExactMath.exp2(sizeScatter.value() * (4 * draw(key, Draw.SIZE) - 2));
    plan.length =
        (int)
            Math.min(
                Math.rint(Math.min(MAX_SECONDS, seconds) * sampleRate),
                (source.end() - source.start()) / plan.ratio);
    plan.reversed = reverse.get() != (draw(key, Draw.REVERSE) < reverseScatter.value());
    plan.attack = attack.value();
    plan.x = scatter(x, spread, draw(key, Draw.X));
    plan.y = scatter(y, spread, draw(key, Draw.Y));
    // A grain lies within its region. If it is too long for that, its loudest moment does.
    long span = (long) Math.ceil(plan.length * plan.ratio);
    double width = region.to - region.from;
    double peak = span * (plan.reversed ? 1 - plan.attack : plan.attack);
    double wanted =
        region.from
            + (span <= width ? region.position * (width - span) : region.position * width - peak);
    long first = Math.max(source.start(), Math.min(source.end() - span, Math.round(wanted)));
    plan.anchor = plan.reversed ? first + span : first;
  }

  /** Returns false if no weight is above 0. */
  private boolean locate(GrainMaterial material, long key) {
    double along = scatter(position, positionScatter, draw(key, Draw.POSITION));
    if (weights != null) {
      int stretch = drawStretch(weights.frame(), draw(key, Draw.STRETCH));
      double count = weights.frame().size();
      if (stretch < 0) {
        return false;
      }
      material.locateInStretch(stretch / count, (stretch + 1) / count, along, region);
    } else if (sorted) {
      material.locateInStretch(0, 1, along, region);
    } else {
      material.locateInSource(scatter(pick, pickScatter, draw(key, Draw.PICK)), along, region);
    }
    return true;
  }

  private int drawStretch(Values frame, double chance) {
    double[] running = sums.get();
    for (int i = 0; !summed && i < running.length; i++) {
      running[i] = (i == 0 ? 0 : running[i - 1]) + Math.max(0, frame.get(i));
    }
    summed = true;
    double drawn = chance * running[running.length - 1];
    int low = 0;
    for (int high = running.length; low < high; ) {
      int middle = (low + high) >>> 1;
      if (running[middle] > drawn) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low == running.length ? -1 : low;
  }

  /** A point in a range that is as wide as the scatter, holds the value, and lies within 0 to 1. */
  private static double scatter(Param value, Param scatter, double chance) {
    return value.value() * (1 - scatter.value()) + scatter.value() * chance;
  }

  @SuppressWarnings("EnumOrdinal") // new draws are added at the end
  private static double draw(long key, Draw which) {
    return Dice.draw(key, which.ordinal());
  }
}
