package cellophone.schedule;

import cellophone.api.Clock;
import cellophone.api.Frame;
import cellophone.api.Values;
import cellophone.engine.Tap;
import cellophone.patch.AudioSettings;
import cellophone.patch.WhenRule;
import cellophone.support.SpscRing;

/**
 * Tests the condition of one {@code when} rule on its stage's thread, and queues the rule's
 * firings.
 */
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
    evaluate(frame, frame.time());
  }

  @Override
  public void onBlockEnd(Frame newest, long now) {
    // A rule that a reload has added may read a value that gets no new frame.
    evaluate(newest, now);
    fireBy(now - 1);
  }

  private void evaluate(Frame frame, long now) {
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

  /**
   * For the schedule's thread: removes the oldest firing if it came before that sample, and says
   * so.
   */
  boolean takeFiring(long before) {
    long[] slot = firings.peek();
    boolean due = slot != null && slot[0] < before;
    if (due) {
      firings.release();
    }
    return due;
  }
}
