package cellophone.engine;

import static java.util.Objects.requireNonNull;

import cellophone.api.Clock;
import cellophone.api.Tempo;
import java.nio.ByteBuffer;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The parameters of one running module, and its queue of commands. */
final class LiveParameters {
  private final Map<String, LiveParameter> named;
  private final LiveNumber[] numbers;
  private final EngineContext context;
  private final FaultRecovery recovery;
  private @Nullable ScheduledCommand first;
  private @Nullable ScheduledCommand last;
  private @Nullable String fired;

  /** A trigger that another module has fired, and the sample at which it is due. */
  private @Nullable String passed;

  private long passedAt = Clock.NEVER;

  /** The start of the next block in which ramps and followers are to move. */
  private long nextBlock;

  /**
   * Only this many entries at the front of {@link #numbers} may be moving; the rest are not
   * touched.
   */
  private int moving;

  private boolean changed;

  private final boolean asksForTempo;

  /** Whether the module itself, or one of its numbers, may follow the tempo. */
  private boolean followsTempo = true;

  /** The sample of the last tick. Changes of tempo up to it have been seen. */
  private long seen;

  LiveParameters(
      Map<String, LiveParameter> named,
      boolean asksForTempo,
      EngineContext context,
      FaultRecovery recovery) {
    this.asksForTempo = asksForTempo;
    this.named = named;
    this.recovery = recovery;
    this.context = context;
    numbers =
        named.values().stream().filter(LiveNumber.class::isInstance).toArray(LiveNumber[]::new);
    moving = numbers.length;
  }

  @Nullable LiveParameter get(String name) {
    return named.get(name);
  }

  /** The trigger that fires in this tick, if any. */
  @Nullable String fired() {
    return fired;
  }

  void enqueue(ScheduledCommand scheduled) {
    scheduled.next = null;
    if (last == null) {
      first = scheduled;
    } else {
      last.next = scheduled;
    }
    last = scheduled;
  }

  /** Like {@link #enqueue}, but before the commands that are due later. */
  void insert(ScheduledCommand scheduled) {
    if (first == null || requireNonNull(last).time <= scheduled.time) {
      enqueue(scheduled);
    } else if (first.time > scheduled.time) {
      scheduled.next = first;
      first = scheduled;
    } else {
      ScheduledCommand before = first;
      while (before.next != null && before.next.time <= scheduled.time) {
        before = before.next;
      }
      scheduled.next = before.next;
      before.next = scheduled;
    }
  }

  /** Removes the oldest waiting command. */
  @Nullable ScheduledCommand dequeue() {
    ScheduledCommand scheduled = first;
    first = scheduled == null ? null : scheduled.next;
    last = first == null ? null : last;
    return scheduled;
  }

  /**
   * Makes the module read its parameters again, after something other than a command has changed
   * them.
   */
  void markDirty() {
    moving = numbers.length;
    changed = true;
    followsTempo = true;
  }

  /**
   * For a module in a voice: takes a trigger or an action that was sent to the {@code voices}
   * module.
   */
  void pass(String name, ScheduledCommand scheduled, long now) {
    if (scheduled.command.change() instanceof Command.FireTrigger) {
      fireAt(name, now);
    } else {
      requireNonNull(named.get(name)).apply(scheduled, now);
    }
    markDirty();
  }

  void fireAt(String trigger, long time) {
    passed = trigger;
    passedAt = time;
  }

  /** For a module in a voice, whose sources restart together with it. */
  void restart() {
    passedAt = Clock.NEVER;
    moving = numbers.length;
    followsTempo = true;
    for (LiveNumber number : numbers) {
      number.restart();
    }
  }

  void save(ByteBuffer out) {
    out.putLong(passedAt)
        .putLong(nextBlock)
        .put((byte) (moving > 0 ? 1 : 0))
        .put((byte) (changed ? 1 : 0));
  }

  /** Outside a voice, {@code step} is the only trigger that one module fires in another. */
  void load(ByteBuffer in) {
    fireAt(Clock.STEP, in.getLong());
    nextBlock = in.getLong();
    moving = in.get() != 0 ? numbers.length : 0;
    changed = in.get() != 0;
    followsTempo = true;
  }

  /** The next sample at which a command, a ramp or a follower needs a tick. */
  long pending() {
    long due = changed ? 0 : Math.min(passedAt, first == null ? Clock.NEVER : first.time);
    if (followsTempo && isTimed()) {
      due = Math.min(due, context.tempo().changeAfter(seen));
    }
    for (int i = 0; i < moving; i++) {
      due = Math.min(due, numbers[i].pendingJump());
      long pending = numbers[i].pending();
      if (pending != Clock.NEVER) {
        due =
            Math.min(
                due, Math.max(nextBlock, context.blockStart(pending) + context.audio().block()));
      }
    }
    return due;
  }

  private boolean isTimed() {
    boolean timed = asksForTempo;
    for (int i = 0; i < moving && !timed; i++) {
      timed = numbers[i].followsTempo();
    }
    return timed;
  }

  /** Gives the numbers in beats the tempo of that sample. */
  private void retime(long now) {
    followsTempo = followsTempo && isTimed();
    if (followsTempo) {
      Tempo tempo = context.tempo().at(now);
      for (int i = 0; i < moving; i++) {
        changed |= numbers[i].followsTempo() && numbers[i].retime(tempo);
      }
      changed |= context.tempo().changeAfter(seen) <= now;
    }
    seen = now;
  }

  /** Moves ramps and followers, once a block. */
  void advance(long now) {
    if (now < nextBlock || numbers.length == 0) {
      return;
    }
    retime(now);
    long start = context.blockStart(now);
    nextBlock = start + context.audio().block();
    for (int i = moving - 1; i >= 0; i--) {
      LiveNumber number = numbers[i];
      changed |= number.advance(start);
      if (!number.isMoving()) {
        numbers[i] = numbers[--moving];
        numbers[moving] = number;
      }
    }
  }

  /**
   * Applies the commands that are due. Each trigger gets a tick of its own, so a trigger or an
   * action behind it waits for the next tick. Both also wait until the module has started.
   *
   * @param off whether the module is paused or has failed, so that triggers and actions are dropped
   * @return whether anything has changed since the last call
   */
  boolean receive(long now, boolean started, boolean off) {
    retime(now);
    fired = passedAt <= now ? passed : null;
    passedAt = passedAt <= now ? Clock.NEVER : passedAt;
    boolean stepsOnly = fired != null;
    for (int i = 0; i < moving; i++) {
      changed |= numbers[i].jump(now);
    }
    for (ScheduledCommand scheduled = first;
        scheduled != null && scheduled.time <= now;
        scheduled = first) {
      Command command = scheduled.command;
      LiveParameter parameter = named.get(command.parameter());
      // What lands on a bar cannot wait behind a reader's step, and a trigger takes its place.
      boolean behindTrigger = fired != null && !(stepsOnly && command.on() != null);
      if (command.isMomentary()
          && (!started || behindTrigger || (parameter != null && !parameter.isReady()))) {
        break;
      }
      dequeue();
      context.waiting().decrementAndGet();
      try {
        if (parameter != null && parameter.accepts(command) && !(command.isMomentary() && off)) {
          if (command.change() instanceof Command.FireTrigger) {
            fired = command.parameter();
            stepsOnly = false;
          }
          moving = numbers.length;
          changed |= apply(parameter, scheduled, now);
        }
      } finally {
        scheduled.markDone();
      }
    }
    boolean anyChanged = changed;
    changed = false;
    return anyChanged;
  }

  /** An action runs the module's own code, so the watchdog must see it. */
  private boolean apply(LiveParameter parameter, ScheduledCommand scheduled, long now) {
    if (parameter instanceof LiveNumber number) {
      followsTempo = true;
      changed |= number.retime(context.tempo().at(now));
    }
    if (!(scheduled.command.change() instanceof Command.RunAction)) {
      return parameter.apply(scheduled, now);
    }
    long call = recovery.enter();
    try {
      return parameter.apply(scheduled, now);
    } finally {
      recovery.leave(call);
    }
  }
}
