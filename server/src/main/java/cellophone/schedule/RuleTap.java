package cellophone.schedule;

import cellophone.api.Clock;
import cellophone.api.Frame;
import cellophone.api.Values;
import cellophone.engine.Tap;
import cellophone.patch.AudioSettings;
import cellophone.patch.WhenRule;
import cellophone.support.SpscRing;

/** Watches the value of one {@code when} rule, on the thread of its stage. */
final class RuleTap implements Tap {
  private final WhenRule rule;
  private final long samples;
  private final SpscRing<long[]> firings = new SpscRing<>(256, () -> new long[1]);
  private boolean holds;
  private long fireAt = Clock.NEVER;

  RuleTap(WhenRule rule, AudioSettings audio) {
    this.rule = rule;
    samples = audio.samples(rule.seconds());
  }

  @Override
  public void onFrame(Frame frame) {
    fireBy(frame.time() - 1);
    judge(frame, frame.time());
  }

  @Override
  public void onBlockEnd(Frame newest, long now) {
    // A rule that a reload has brought in may watch a value that stands still.
    judge(newest, now);
    fireBy(now - 1);
  }

  private void judge(Frame frame, long now) {
    boolean held = holds;
    holds =
        frame instanceof Values values
            && rule.index() < values.size()
            && rule.holds(values.get(rule.index()));
    fireAt = !holds ? Clock.NEVER : held ? fireAt : now + samples;
  }

  private void fireBy(long now) {
    long[] slot = fireAt <= now ? firings.claim() : null;
    if (slot != null) {
      slot[0] = fireAt;
      firings.publish();
      fireAt = Clock.NEVER;
    }
  }

  /** For another thread: whether it has fired before that sample, since it was last asked. */
  boolean takeFiring(long before) {
    long[] slot = firings.peek();
    boolean due = slot != null && slot[0] < before;
    if (due) {
      firings.release();
    }
    return due;
  }
}
