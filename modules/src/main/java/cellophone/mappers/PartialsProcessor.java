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
 * What the mappers from values to partials share. One frame in is usually one frame out. But a
 * synth takes a frame's whole span to reach it, which under a slow source would make a change of
 * pitch crawl. So while something else moves, the values' ramp is cut into short frames.
 */
abstract class PartialsProcessor implements Processor {
  /** What else is changing the partials. */
  enum Motion {
    NONE,
    MOVED,
    MOVING
  }

  final In<Values> in;
  final ValuesRamp values;
  private final Out<Partials> out;
  private final int prompt;
  private final Clock clock;
  private final LongState resumeAt;

  /** It follows the chosen values of its input. */
  PartialsProcessor(Setup setup, In<Values> in, int[] chosen, Out<Partials> out) {
    this.in = in;
    this.out = out;
    values = new ValuesRamp(setup, chosen);
    prompt = Math.max(setup.sampleRate() / 100, setup.blockSize());
    clock = setup.clock();
    resumeAt = setup.longState("resume-at");
  }

  /** Comes first on each tick. */
  abstract Motion update(long now);

  /** Takes a frame of the input. */
  void onFrame(long now) {
    values.setTargets(in.frame(), now);
  }

  /** Writes the partials for where the values' ramp will be at the end of the frame's span. */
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
    long left = values.end() - now;
    boolean whole =
        in.fresh()
            ? motion == Motion.NONE || left <= 5L * prompt
            : motion == Motion.NONE && now == resumeAt.get() && left > 0;
    int span = whole ? (int) left : prompt;
    resumeAt.set(span < left || motion == Motion.MOVING ? now + span : Clock.NEVER);
    clock.wakeAt(resumeAt.get());
    emit(out.next(span), values.progress(now + span));
  }
}
