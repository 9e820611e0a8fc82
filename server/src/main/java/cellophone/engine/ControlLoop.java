package cellophone.engine;

import static java.util.Objects.requireNonNull;

import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs the control stage up to the horizon that the audio thread sets, on a thread of its own or
 * not.
 */
final class ControlLoop {
  private static final class Slot {
    @Nullable Order order;
  }

  private final Stage stage;
  private final Surroundings around;
  private final boolean live;
  private final Handoff<Slot> orders = new Handoff<>(2 * Inbox.ROOM, Slot::new);
  private final ObjLongConsumer<Command.Hold> holds;
  private final Parking parking;
  private final Parking audioParking;
  private long begun = -1;
  private long heldUntil;
  private volatile long excusedUntil;
  private volatile @Nullable Thread thread;
  private volatile @Nullable Swap swap;
  private volatile long horizon;
  private volatile long position;
  private volatile boolean stopped;
  private volatile @Nullable Throwable failure;

  /** The holds are told each time that generations are left out, and from which sample. */
  ControlLoop(
      Stage stage,
      Surroundings around,
      boolean live,
      long origin,
      ObjLongConsumer<Command.Hold> holds) {
    this.holds = holds;
    this.stage = stage;
    this.around = around;
    this.live = live;
    position = origin;
    horizon = origin;
    parking = new Parking(!live);
    audioParking = new Parking(!live);
  }

  void startThread() {
    thread = Threads.startUrgent("control", this::loop);
  }

  // For the audio thread.

  void send(Order order) {
    requireNonNull(orders.claim()).order = order;
    orders.publish();
  }

  void send(Swap next) {
    swap = next;
  }

  /** Lets it run up to that sample. Every command before it must have been sent. */
  void allow(long end) {
    if (failure != null) {
      throw new IllegalStateException("the control stage has stopped", failure);
    }
    horizon = end;
    parking.wake();
  }

  void wake() {
    parking.wake();
  }

  /** The first sample that it may not have reached. */
  long horizon() {
    return horizon;
  }

  /** Whether it has made every frame before that sample. */
  boolean hasReached(long end) {
    return position >= end;
  }

  /** Has it leave nothing out for a few seconds, since it has been held up on purpose. */
  void excuse() {
    excusedUntil = horizon + 5L * around.audio().rate();
  }

  /** Returns once the control stage has made every frame before that sample. */
  void reach(long end) {
    if (thread == null) {
      advance(end);
    }
    for (int round = 0; position < end; ) {
      if (failure != null || thread == null) {
        throw new IllegalStateException("the control stage has stopped", failure);
      }
      round = audioParking.pause(round);
    }
    audioParking.leave();
  }

  private void loop() {
    try {
      for (int round = 0; !stopped; ) {
        long before = position;
        advance(horizon);
        round = parking.pause(position == before ? round : 0);
      }
    } catch (Recovery.Abandoned replaced) {
      // Another thread runs the stage by now.
    } catch (RuntimeException | Error e) {
      failure = e;
      throw e;
    }
  }

  private void advance(long end) {
    for (Slot slot = orders.peek(); slot != null; slot = orders.peek()) {
      stage.add(requireNonNull(slot.order));
      slot.order = null;
      orders.release();
    }
    for (long now = position; now < end && !stopped; now = position) {
      Swap due = swap;
      if (due != null && due.time <= now) {
        swap = null;
        Swap.run(due.controlSteps, now);
        due.controlDone = true;
      }
      // Far behind the sound, it leaves generations out rather than stay late for ever.
      if (live
          && now > begun
          && now >= Math.max(heldUntil, excusedUntil)
          && horizon - around.audio().lookahead() - now > around.audio().rate() / 4) {
        heldUntil = horizon;
        stage.runner().hold(heldUntil);
        holds.accept(new Command.Hold(heldUntil), now);
        around.health().dropped.incrementAndGet();
      }
      begun = now;
      long began = live ? System.nanoTime() : 0;
      if (!stage.run(now)) {
        return;
      }
      position = now + around.audio().block();
      if (live) {
        around.health().controlLoad.add(System.nanoTime() - began, around.audio());
      }
      audioParking.wake();
    }
  }

  void stop() {
    stopped = true;
    parking.wake();
    Thread running = thread;
    if (running != null) {
      Threads.join(running, live ? 2000 : 0);
    }
  }
}
