package cellophone.mappers;

import cellophone.api.Clock;
import cellophone.api.In;
import cellophone.api.LongState;
import cellophone.api.Out;
import cellophone.api.Partials;
import cellophone.api.Processor;
import cellophone.api.Setup;
import cellophone.api.Tick;
import cellophone.api.Values;
import cellophone.dsp.ValuesRamp;

/**
 * The base of mappers from values to partials. One input frame usually gives one output frame. But
 * a synth takes a frame's whole span to reach it, so with a slow source a change of pitch would be
 * slow too. While a parameter is moving, the values' ramp is therefore cut into short frames.
 */
abstract class PartialsProcessor implements Processor {
  /** Whether the partials are changing for a reason other than the input. */
  enum Motion {
    NONE,
    /** A parameter changed at this tick. */
    MOVED,
    /** A change over time is under way, so further frames are needed. */
    MOVING
  }

  final In<Values> in;
  final ValuesRamp values;
  private final Out<Partials> out;
  private final int shortSpan;
  private final Clock clock;
  private final LongState resumeAt;

  /** {@code indices} selects the values of the input that are used. */
  PartialsProcessor(Setup setup, In<Values> in, int[] indices, Out<Partials> out) {
    this.in = in;
    this.out = out;
    values = new ValuesRamp(setup, indices);
    shortSpan = Math.max(setup.sampleRate() / 100, setup.blockSize());
    clock = setup.clock();
    resumeAt = setup.longState("resume-at");
  }

  /** Called first on each tick. */
  abstract Motion update(long now);

  /** Called when an input frame arrives. */
  void onFrame(long now) {
    values.setTargets(in.frame(), now);
  }

  /**
   * Writes the partials. {@code progress} is where the values' ramp will be at the end of the
   * frame's span.
   */
  abstract void emit(Partials frame, double progress);

  @Override
  public final void process(Tick tick) {
    long now = tick.time();
    Motion motion = update(now);
    if (in.fresh()) {
      onFrame(now);
    } else if (values.end() == 0) {
      return;
    }
    long remaining = values.end() - now;
    boolean wholeRamp =
        in.fresh()
            ? motion == Motion.NONE || remaining <= 5L * shortSpan
            : motion == Motion.NONE && now == resumeAt.get() && remaining > 0;
    int span = wholeRamp ? (int) remaining : shortSpan;
    resumeAt.set(span < remaining || motion == Motion.MOVING ? now + span : Clock.NEVER);
    clock.wakeAt(resumeAt.get());
    emit(out.next(span), values.progress(now + span));
  }
}
