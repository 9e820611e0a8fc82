package cellophone.engine;

import static java.util.Objects.requireNonNull;

import cellophone.support.Parker;
import cellophone.support.SpscRing;
import cellophone.support.SupervisedThread;
import cellophone.support.ThreadJob;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs the control stage up to a horizon that the audio thread sets. It has a thread of its own,
 * except in a single-threaded render. Live, that thread goes on after a failure; offline, a failure
 * ends the render, and the thread helps with the audio whenever it is ahead.
 */
final class ControlLoop {
  private static final class Slot {
    @Nullable ScheduledCommand scheduled;
  }

  private final Stage stage;
  private final EngineContext context;
  private final boolean live;
  private final SpscRing<Slot> commands = new SpscRing<>(2 * CommandQueue.CAPACITY, Slot::new);
  private final ObjLongConsumer<Command.SkipGenerations> onSkip;
  private final SupervisedThread thread;
  private final IdleSpin idleSpin = new IdleSpin();
  private final Parker audioParker;
  private long begun = -1;
  private long skippedUntil;
  private volatile long noSkippingUntil;
  private volatile boolean threaded;
  private volatile @Nullable GraphSwap swap;
  private volatile long horizon;
  private volatile long position;
  private volatile boolean stopped;
  private volatile @Nullable Throwable failure;

  /**
   * @param onSkip is told each time that generations are skipped, and from which sample
   */
  ControlLoop(
      Stage stage,
      EngineContext context,
      boolean live,
      long origin,
      ObjLongConsumer<Command.SkipGenerations> onSkip) {
    this.onSkip = onSkip;
    this.stage = stage;
    this.context = context;
    this.live = live;
    position = origin;
    horizon = origin;
    thread = context.health().supervisor().realTimeThread("control", this::step);
    audioParker = new Parker(!live);
  }

  SupervisedThread thread() {
    return thread;
  }

  void startThread() {
    threaded = true;
    thread.start();
  }

  /** Goes on with a new thread, since a module has stalled the present one. */
  void replaceThread() {
    thread.replace();
  }

  // The audio thread calls the next three methods.

  void send(ScheduledCommand scheduled) {
    requireNonNull(commands.claim()).scheduled = scheduled;
    commands.publish();
  }

  void send(GraphSwap next) {
    swap = next;
  }

  /**
   * Lets the control stage run up to {@code end}. Every command before that sample must have been
   * sent.
   */
  void setHorizon(long end) {
    throwIfFailed();
    horizon = end;
    thread.wake();
  }

  void wake() {
    thread.wake();
  }

  /** The first sample that the control stage is sure not to have run. */
  long horizon() {
    return horizon;
  }

  /** Whether the control stage has made every frame before {@code end}. */
  boolean hasReached(long end) {
    return position >= end;
  }

  /**
   * Skips no generations for five seconds, so that a stage that was paused on purpose can catch up.
   */
  void suspendSkipping() {
    noSkippingUntil = horizon + 5L * context.audio().rate();
  }

  /** Returns once the control stage has made every frame before {@code end}, or has failed. */
  void awaitPosition(long end) {
    if (!threaded) {
      advance(end);
      if (position < end) {
        throw new IllegalStateException("the control stage has stopped");
      }
    }
    for (int round = 0; position < end && failure == null; ) {
      round = audioParker.pause(round);
    }
    audioParker.leave();
    throwIfFailed();
  }

  private void throwIfFailed() {
    if (!live && failure != null) {
      throw new IllegalStateException("the control stage has stopped: " + failure, failure);
    }
  }

  private long step() {
    long before = position;
    try {
      advance(horizon);
    } catch (RuntimeException | Error e) {
      failure = e;
      audioParker.wake();
      if (live) {
        throw e;
      }
      stopped = true;
    }
    return live
        ? ThreadJob.UNTIL_WOKEN
        : idleSpin.waitAfter(context.sharedAudio().help() || position != before);
  }

  private void advance(long end) {
    for (Slot slot = commands.peek(); slot != null; slot = commands.peek()) {
      stage.add(requireNonNull(slot.scheduled));
      slot.scheduled = null;
      commands.release();
    }
    for (long now = position; now < end && !stopped; now = position) {
      GraphSwap due = swap;
      if (due != null && due.time <= now) {
        SwapSteps.run(due.steps.control, now);
        swap = null;
        due.controlDone = true;
      }
      // Over a quarter of a second behind the audio, skip generations rather than stay late for
      // ever.
      if (live
          && now > begun
          && now >= Math.max(skippedUntil, noSkippingUntil)
          && horizon - context.audio().lookahead() - now > context.audio().rate() / 4) {
        skippedUntil = horizon;
        stage.runner().skipUntil(skippedUntil);
        onSkip.accept(new Command.SkipGenerations(skippedUntil), now);
        context.health().dropped.incrementAndGet();
      }
      begun = now;
      long began = live ? System.nanoTime() : 0;
      if (!stage.run(now)) {
        return;
      }
      position = now + context.audio().block();
      if (live) {
        context.health().controlLoad.add(System.nanoTime() - began, context.audio());
      }
      audioParker.wake();
    }
  }

  void stop() {
    stopped = true;
    thread.close(live ? 2000 : 0);
  }
}
