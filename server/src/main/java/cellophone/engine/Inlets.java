package cellophone.engine;

import cellophone.api.Clock;

/** All the inputs of frames of one {@link Node}. */
final class Inlets {
  private static final long UNKNOWN = -1;

  private final Inlet<?>[] all;

  /**
   * Whether every source announces its frames, as a formula's mostly do. Polling them in each block
   * would take longer than the formula.
   */
  private boolean announced;

  /** In that case 0 if a frame is waiting, and {@code NEVER} if none is. */
  private long due = UNKNOWN;

  /** The sample of the last request for a step. Formulas may lead to one source by many ways. */
  private long lastStep = UNKNOWN;

  Inlets(Inlet<?>[] all) {
    this.all = all;
  }

  /** Called once the inputs have been connected anew. */
  void onWired() {
    announced = true;
    for (Inlet<?> inlet : all) {
      announced &= inlet instanceof NewestInlet newest && newest.isAnnounced();
    }
    due = UNKNOWN;
    lastStep = UNKNOWN;
  }

  /**
   * Called when a source has published a frame that is to be read on this sample.
   *
   * @return false if another source has already made the node due
   */
  boolean onFrame() {
    boolean news = due != 0;
    due = announced ? 0 : UNKNOWN;
    return news;
  }

  /** Called when a snapshot has changed which frames are unread. */
  void onRestored() {
    due = UNKNOWN;
  }

  /** A sample by which the next frame is due. */
  long pending() {
    if (due != UNKNOWN) {
      return due;
    }
    long first = Clock.NEVER;
    for (Inlet<?> inlet : all) {
      first = Math.min(first, inlet.pending());
    }
    return first;
  }

  /** Reads the frames that are due, and returns whether there were any. */
  boolean take(long now) {
    boolean any = false;
    for (Inlet<?> inlet : all) {
      any |= inlet.take(now);
    }
    due = announced ? Clock.NEVER : UNKNOWN;
    return any;
  }

  /** Delivers the newest frames again. */
  void repeat() {
    for (Inlet<?> inlet : all) {
      inlet.repeat();
    }
  }

  /** Drops the frames that a voice's earlier note has left for formulas. */
  void restartVoice() {
    for (Inlet<?> inlet : all) {
      if (inlet instanceof NewestInlet newest) {
        newest.discard();
      }
    }
    due = UNKNOWN;
    lastStep = UNKNOWN;
  }

  /** Asks each source to step at that sample. */
  void step(long sample) {
    for (Inlet<?> inlet : all) {
      if (sample != lastStep || !(inlet instanceof NewestInlet)) {
        inlet.step(sample);
      }
    }
    lastStep = sample;
  }

  /** Whether an input has had its last frame. A formula decides that by itself. */
  boolean hasEnded() {
    for (Inlet<?> inlet : all) {
      if (!(inlet instanceof NewestInlet) && inlet.frame().last()) {
        return true;
      }
    }
    return false;
  }

  /** Whether there are inputs, and all have settled. */
  boolean haveSettled() {
    boolean settled = all.length > 0;
    for (int i = 0; settled && i < all.length; i++) {
      settled = all[i].frame().settled();
    }
    return settled;
  }
}
