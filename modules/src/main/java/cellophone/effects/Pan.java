package cellophone.effects;

import cellophone.api.Audio;
import cellophone.api.In;
import cellophone.api.ModuleType;
import cellophone.api.Param;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Speaker;
import cellophone.api.Tick;
import cellophone.api.Unit;
import cellophone.dsp.AudioProcessor;
import cellophone.dsp.ExactMath;
import cellophone.dsp.SmoothedValue;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Distance-based amplitude panning, after Lossius, Baltazar and de la Hogue. */
public final class Pan implements ModuleType {
  /** Made by the service loader. */
  public Pan() {}

  @Override
  public String name() {
    return "pan";
  }

  @Override
  public String help() {
    return "Places a sound among the patch's speakers, at steady power; without them, from left to right.";
  }

  @Override
  public Processor declare(Setup setup) {
    List<Speaker> speakers =
        setup.speakers().isEmpty()
            ? IntStream.range(0, setup.channels()).mapToObj(c -> new Speaker(c, 0, 0, 0)).toList()
            : setup.speakers();
    return new PanProcessor(
        setup,
        setup.input("in", Audio.class, "The sound. Its channels are mixed to one."),
        speakers);
  }

  private static final class PanProcessor extends AudioProcessor {
    private final In<Audio> in;
    private final List<Speaker> speakers;
    private final DoubleSummaryStatistics xs;
    private final DoubleSummaryStatistics ys;
    private final Param x;
    private final Param y;
    private final Param spread;
    private final Param rolloff;
    private final SmoothedValue[] gains;
    private final double[] weights;
    private final float[] mono;

    PanProcessor(Setup setup, In<Audio> in, List<Speaker> speakers) {
      super(setup, setup.channels(), 0);
      this.in = in;
      this.speakers = speakers;
      xs = speakers.stream().mapToDouble(Speaker::x).summaryStatistics();
      ys = speakers.stream().mapToDouble(Speaker::y).summaryStatistics();
      x =
          setup.number(
              "x",
              Range.SHARE,
              Unit.NONE,
              0.5,
              "From the speaker with the least x to that with the most.");
      y = setup.number("y", Range.SHARE, Unit.NONE, 0.5, "The same for y.");
      spread =
          setup.number(
              "spread", Range.SHARE, Unit.NONE, 0, "0 is a point; 1 is all speakers alike.");
      rolloff =
          setup.number(
              "rolloff",
              Range.linear(3, 24),
              Unit.DECIBELS,
              6,
              "How much less a speaker gets at twice the distance.");
      gains =
          Stream.generate(() -> new SmoothedValue(setup))
              .limit(speakers.size())
              .toArray(SmoothedValue[]::new);
      weights = new double[gains.length];
      mono = new float[setup.blockSize()];
    }

    @Override
    protected void render(Audio block, Tick tick) {
      updateGains();
      in.frame().mixDown(mono, tick.offset(), tick.length());
      block.clear(tick.offset(), tick.length());
      for (int c = 0; c < gains.length; c++) {
        gains[c].addScaled(mono, block.channel(c), tick.offset(), tick.length());
        gains[c].advance(tick.length());
      }
    }

    private void updateGains() {
      double width = xs.getMax() - xs.getMin();
      double depth = ys.getMax() - ys.getMin();
      double blur = spread.value() / (1.000001 - spread.value()) * Math.max(width, depth) / 2;
      double power = 0;
      for (int c = 0; c < weights.length; c++) {
        double dx = xs.getMin() + x.value() * width - speakers.get(c).x();
        double dy = ys.getMin() + y.value() * depth - speakers.get(c).y();
        double doublings = ExactMath.log2(dx * dx + dy * dy + blur * blur + 1e-12) / 2;
        weights[c] = ExactMath.exp2(-doublings * rolloff.value() * ExactMath.LOG2_10 / 20);
        power += weights[c] * weights[c];
      }
      for (int c = 0; c < weights.length; c++) {
        gains[c].setTarget(weights[c] / Math.sqrt(power));
      }
    }

    @Override
    protected void onReset() {
      for (SmoothedValue gain : gains) {
        gain.reset();
      }
    }
  }
}
