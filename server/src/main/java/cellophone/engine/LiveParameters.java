package cellophone.engine;

import static java.util.Objects.requireNonNull;

import cellophone.api.Clock;
import java.nio.ByteBuffer;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The parameters of one running module, and the commands that wait for it. */
final class LiveParameters {
  private final Map<String, LiveParameter> named;
  private final LiveNumber[] numbers;
  private final EngineContext context;
  private @Nullable ScheduledCommand first;
  private @Nullable ScheduledCommand last;
  private @Nullable String fired;

  /** A trigger that another module fires, and when. */
  private @Nullable String passed;

  private long passedAt = Clock.NEVER;

  /** The start of the first block for which the knobs have not moved yet. */
  private long nextBlock;

  /** So many of the first knobs may be moving. The others stay out of the cache. */
  private int moving;

  private boolean changed;

  LiveParameters(Map<String, LiveParameter> named, EngineContext context) {
    this.named = named;
    this.context = context;
    numbers =
        named.values().stream().filter(LiveNumber.class::isInstance).toArray(LiveNumber[]::new);
    moving = numbers.length;
  }

  @Nullable LiveParameter get(String name) {
    return named.get(name);
  }

  /** The trigger of this tick. */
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

  /** Removes the oldest waiting command. */
  @Nullable ScheduledCommand dequeue() {
    ScheduledCommand scheduled = first;
    first = scheduled == null ? null : scheduled.next;
    last = first == null ? null : last;
    return scheduled;
  }

  /** Has the module look at its parameters again, which a rebuild has changed. */
  void markDirty() {
    moving = numbers.length;
    changed = true;
  }

  /** Takes a trigger or an action that was sent to the holder of its voice. */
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

  /** For a module of a voice, whose sources start over with it. */
  void restart() {
    passedAt = Clock.NEVER;
    moving = numbers.length;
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

  /** Outside voices, modules pass each other no trigger but this. */
  void load(ByteBuffer in) {
    fireAt("step", in.getLong());
    nextBlock = in.getLong();
    moving = in.get() != 0 ? numbers.length : 0;
    changed = in.get() != 0;
  }

  /** The sample at which a command or a knob next needs a tick. */
  long pending() {
    long due = changed ? 0 : Math.min(passedAt, first == null ? Clock.NEVER : first.time);
    for (int i = 0; i < moving; i++) {
      long pending = numbers[i].pending();
      if (pending != Clock.NEVER) {
        due =
            Math.min(
                due, Math.max(nextBlock, context.blockStart(pending) + context.audio().block()));
      }
    }
    return due;
  }

  /** Moves ramps and followers, once a block. */
  void advance(long now) {
    if (now < nextBlock) {
      return;
    }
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
   * Applies the commands that are due. A trigger has a tick to itself, so triggers and actions
   * after it wait for the next, as they do until the module has started.
   *
   * @param deaf whether triggers and actions are thrown away
   * @return whether anything has changed since the last call
   */
  boolean receive(long now, boolean started, boolean deaf) {
    fired = passedAt <= now ? passed : null;
    passedAt = passedAt <= now ? Clock.NEVER : passedAt;
    for (ScheduledCommand scheduled = first;
        scheduled != null && scheduled.time <= now;
        scheduled = first) {
      Command.Change change = scheduled.command.change();
      boolean event = change instanceof Command.FireTrigger || change instanceof Command.RunAction;
      LiveParameter liveParameter = named.get(scheduled.command.parameter());
      if (event
          && (!started || fired != null || (liveParameter != null && !liveParameter.isReady()))) {
        break;
      }
      dequeue();
      context.waiting().decrementAndGet();
      if (liveParameter != null && !(event && deaf)) {
        fired = change instanceof Command.FireTrigger ? scheduled.command.parameter() : fired;
        moving = numbers.length;
        changed |= liveParameter.apply(scheduled, now);
      }
    }
    boolean news = changed;
    changed = false;
    return news;
  }
}
