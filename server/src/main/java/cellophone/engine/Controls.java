package cellophone.engine;

import static java.util.Objects.requireNonNull;

import cellophone.api.Clock;
import java.nio.ByteBuffer;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The parameters of one running module, and the commands that wait for it. */
final class Controls {
  private final Map<String, Control> named;
  private final Knob[] knobs;
  private final Surroundings around;
  private @Nullable Order first;
  private @Nullable Order last;
  private @Nullable String fired;

  /** A trigger that another module fires, and when. */
  private @Nullable String passed;

  private long passedAt = Clock.NEVER;

  /** The start of the first block for which the knobs have not moved yet. */
  private long nextBlock;

  /** So many of the first knobs may be moving. The others stay out of the cache. */
  private int restless;

  private boolean changed;

  Controls(Map<String, Control> named, Surroundings around) {
    this.named = named;
    this.around = around;
    knobs = named.values().stream().filter(Knob.class::isInstance).toArray(Knob[]::new);
    restless = knobs.length;
  }

  @Nullable Control get(String name) {
    return named.get(name);
  }

  /** The trigger of this tick. */
  @Nullable String fired() {
    return fired;
  }

  void enqueue(Order order) {
    order.next = null;
    if (last == null) {
      first = order;
    } else {
      last.next = order;
    }
    last = order;
  }

  /** Removes the oldest waiting command. */
  @Nullable Order dequeue() {
    Order order = first;
    first = order == null ? null : order.next;
    last = first == null ? null : last;
    return order;
  }

  /** Has the module look at its parameters again, which a rebuild has changed. */
  void stir() {
    restless = knobs.length;
    changed = true;
  }

  /** Takes a trigger or an action that was sent to the holder of its voice. */
  void pass(String name, Order order, long now) {
    if (order.command.change() instanceof Command.Fire) {
      fireAt(name, now);
    } else {
      requireNonNull(named.get(name)).apply(order, now);
    }
    stir();
  }

  void fireAt(String trigger, long time) {
    passed = trigger;
    passedAt = time;
  }

  /** For a module of a voice, whose sources start over with it. */
  void restart() {
    passedAt = Clock.NEVER;
    restless = knobs.length;
    for (Knob knob : knobs) {
      knob.restart();
    }
  }

  void save(ByteBuffer out) {
    out.putLong(passedAt)
        .putLong(nextBlock)
        .put((byte) (restless > 0 ? 1 : 0))
        .put((byte) (changed ? 1 : 0));
  }

  /** Outside voices, modules pass each other no trigger but this. */
  void load(ByteBuffer in) {
    fireAt("step", in.getLong());
    nextBlock = in.getLong();
    restless = in.get() != 0 ? knobs.length : 0;
    changed = in.get() != 0;
  }

  /** The sample at which a command or a knob next needs a tick. */
  long pending() {
    long due = changed ? 0 : Math.min(passedAt, first == null ? Clock.NEVER : first.time);
    for (int i = 0; i < restless; i++) {
      long pending = knobs[i].pending();
      if (pending != Clock.NEVER) {
        due =
            Math.min(due, Math.max(nextBlock, around.blockStart(pending) + around.audio().block()));
      }
    }
    return due;
  }

  /** Moves ramps and followers, once a block. */
  void advance(long now) {
    if (now < nextBlock) {
      return;
    }
    long start = around.blockStart(now);
    nextBlock = start + around.audio().block();
    for (int i = restless - 1; i >= 0; i--) {
      Knob knob = knobs[i];
      changed |= knob.advance(start);
      if (!knob.isRestless()) {
        knobs[i] = knobs[--restless];
        knobs[restless] = knob;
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
    for (Order order = first; order != null && order.time <= now; order = first) {
      Command.Change change = order.command.change();
      boolean event = change instanceof Command.Fire || change instanceof Command.Act;
      Control control = named.get(order.command.parameter());
      if (event && (!started || fired != null || (control != null && !control.isReady()))) {
        break;
      }
      dequeue();
      around.waiting().decrementAndGet();
      if (control != null && !(event && deaf)) {
        fired = change instanceof Command.Fire ? order.command.parameter() : fired;
        restless = knobs.length;
        changed |= control.apply(order, now);
      }
    }
    boolean news = changed;
    changed = false;
    return news;
  }
}
