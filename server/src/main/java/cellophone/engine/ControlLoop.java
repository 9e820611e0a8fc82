package cellophone.engine;

import static java.util.Objects.requireNonNull;

import cellophone.api.Clock;
import cellophone.support.Parker;
import cellophone.support.SpscRing;
import cellophone.support.SupervisedThread;
import cellophone.support.ThreadJob;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs the control stage up to a horizon that the audio thread sets. Live, it has a thread of its
 * own, which goes on after a failure. Offline, a failure ends the render, the audio thread runs the
 * stage itself when that is quicker than waiting, and the control thread helps with the audio.
 */
final class ControlLoop {
  private static final class Slot {
    @Nullable ScheduledCommand scheduled;
  }

  private final Stage stage;
  private final EngineContext context;
  private final SharedCpuTime cpuTime;
  private final boolean live;
  private final SpscRing<Slot> commands = new SpscRing<>(2 * CommandQueue.CAPACITY, Slot::new);
  private final ObjLongConsumer<Command.SkipGenerations> onSkip;
  private final SupervisedThread thread;
  private final IdleSpin idleSpin = new IdleSpin();
  private final Parker audioParker;

  /** Offline, whether some thread is running the stage. Nobody waits to take it. */
  private final AtomicBoolean taken = new AtomicBoolean();

  /** Null live, and while there is no control thread. */
  private @Nullable ControlHandover handover;

  private long begun = -1;
  private long skippedUntil;
  private volatile long noSkippingUntil;
  private volatile @Nullable GraphSwap swap;
  private volatile long horizon;

  /** The horizon, or less while the stage is held. */
  private volatile long limit;

  private long heldAt = Clock.NEVER;
  private volatile long position;
  private volatile boolean stopped;
  private volatile @Nullable Throwable failure;

  /**
   * @param onSkip is told each time that generations are skipped, and from which sample
   */
  ControlLoop(
      Stage stage,
      EngineContext context,
      SharedCpuTime cpuTime,
      long origin,
      ObjLongConsumer<Command.SkipGenerations> onSkip) {
    this.onSkip = onSkip;
    this.stage = stage;
    this.context = context;
    this.cpuTime = cpuTime;
    live = context.live();
    position = origin;
    horizon = origin;
    limit = origin;
    thread = context.health().supervisor().realTimeThread("control", this::step);
    audioParker = new Parker(!live);
  }

  SupervisedThread thread() {
    return thread;
  }

  void startThread() {
    handover = live ? null : new ControlHandover();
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
    int lookahead = context.audio().lookahead();
    horizon = end;
    limit = Math.min(end, Math.max(heldAt, end - lookahead));
    if (live || (handover != null && handover.wakes(limit - position > lookahead / 2))) {
      thread.wake();
    }
  }

  /** See {@link Engine#holdControlAt}. */
  void holdAt(long sample) {
    heldAt = sample;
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
    if (position < end && (live || isLeftToItsThread() || !tryAdvance(end, false))) {
      awaitThread(end);
    }
    throwIfFailed();
    if (position < end && !live) {
      throw new IllegalStateException("the control stage has stopped");
    }
  }

  private boolean isLeftToItsThread() {
    return handover != null && handover.wakes(false);
  }

  private void awaitThread(long end) {
    long began = System.nanoTime();
    long cpu = cpuTime.begin();
    // The handover may have changed its mind since the horizon was set.
    thread.wake();
    for (int round = 0; position < end && failure == null; ) {
      round = audioParker.pause(round);
    }
    audioParker.leave();
    cpuTime.endWait(cpu);
    if (handover != null) {
      handover.waitedSince(began);
    }
  }

  private void throwIfFailed() {
    if (!live && failure != null) {
      throw new IllegalStateException("the control stage has stopped: " + failure, failure);
    }
  }

  private long step() {
    long before = position;
    boolean advanced = false;
    try {
      if (live) {
        advance(horizon, true);
      } else if (before < limit && tryAdvance(limit, true)) {
        advanced = position != before;
        audioParker.wake();
      }
    } catch (RuntimeException | Error e) {
      failure = e;
      audioParker.wake();
      if (live) {
        throw e;
      }
      stopped = true;
    }
    if (live) {
      return ThreadJob.UNTIL_WOKEN;
    }
    context.sharedAudio().help(idleSpin);
    if (advanced) {
      idleSpin.extend(requireNonNull(handover).spinNanos());
      return 0;
    }
    return idleSpin.pause();
  }

  /** Offline: runs the stage, and returns true, unless another thread is doing so. */
  private boolean tryAdvance(long end, boolean onOwnThread) {
    if (taken.get() || !taken.compareAndSet(false, true)) {
      return false;
    }
    try {
      advance(end, onOwnThread);
    } catch (RuntimeException | Error e) {
      // No thread may go on in the middle of a block, so the stage stays taken.
      failure = e;
      throw e;
    }
    taken.set(false);
    return true;
  }

  private void advance(long end, boolean onOwnThread) {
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
      // A stage that is a quarter of a second behind skips generations, or it might stay late.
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
      if (handover != null) {
        handover.beginBlock(onOwnThread);
      }
      long cpu = onOwnThread ? cpuTime.begin() : -1;
      if (!stage.run(now)) {
        return;
      }
      cpuTime.endHelp(cpu);
      if (handover != null) {
        handover.endBlock(onOwnThread);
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
