package cellophone.engine;

import static java.util.Objects.requireNonNull;

import cellophone.api.Clock;
import cellophone.api.Tempo;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The commands of one stage that wait for a beat or a bar, in the order in which they came. They
 * are linked to each other, so holding one allocates nothing.
 */
final class HeldCommands {
  private @Nullable ScheduledCommand first;
  private @Nullable ScheduledCommand last;

  void add(ScheduledCommand scheduled) {
    scheduled.next = null;
    if (last == null) {
      first = scheduled;
    } else {
      last.next = scheduled;
    }
    last = scheduled;
  }

  boolean isEmpty() {
    return first == null;
  }

  /** The first sample from that one on at which a command lands, if the tempo stays. */
  @SuppressWarnings("ReferenceEquality") // only a shortcut for the many commands of one message
  long firstLanding(Tempo tempo, long from) {
    long earliest = Clock.NEVER;
    ScheduledCommand before = null;
    for (ScheduledCommand each = first; each != null; before = each, each = each.next) {
      if (before == null || before.command.on() != each.command.on() || before.time != each.time) {
        earliest = Math.min(earliest, landing(each, tempo, from));
      }
    }
    return earliest;
  }

  /** Passes on the commands that land on that sample. */
  void release(Tempo tempo, long now, Consumer<ScheduledCommand> receiver) {
    ScheduledCommand each = first;
    first = null;
    last = null;
    while (each != null) {
      ScheduledCommand following = each.next;
      if (each.cancelled || landing(each, tempo, now) == now) {
        each.time = now;
        each.landedAt = now;
        receiver.accept(each);
      } else {
        add(each);
      }
      each = following;
    }
  }

  private static long landing(ScheduledCommand scheduled, Tempo tempo, long from) {
    return requireNonNull(scheduled.command.on()).sample(tempo, Math.max(from, scheduled.time));
  }
}
