package cellophone.schedule;

import cellophone.api.Clock;
import cellophone.api.Tempo;
import cellophone.patch.AudioSettings;
import cellophone.patch.Form;
import cellophone.patch.FormWalk;
import cellophone.patch.Patch;
import cellophone.patch.Schedule;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The sections of a show by date and time, worked out without an engine. It is what a run plays
 * that is left alone: it knows of no jump, override or change of tempo. Each opening may move the
 * later times by a lookahead, since the engine hears of it that much later.
 */
public final class Itinerary {
  /**
   * A time in which one section is heard. A section that a closing interrupts has one on each side.
   *
   * @param step how many sections came before this one
   */
  public record Stay(long step, Form.Part part, Instant from, Instant to) {
    public double seconds() {
      return Season.seconds(from, to);
    }
  }

  private record Span(long from, long to) {}

  /** A stay in samples, within the span of that index. */
  private record Leg(FormWalk.Visit visit, int span, long from, long handover) {}

  private final FormWalk walk;
  private final AudioSettings audio;
  private final Tempo tempo;
  private final Instant start;
  private final List<Span> open = new ArrayList<>();

  private Itinerary(Patch patch, Instant start, Instant end, List<Schedule.Opening> openings) {
    this.start = start;
    walk = new FormWalk(patch.automation().form(), patch.seed());
    audio = patch.audio();
    tempo = audio.tempo();
    for (Schedule.Opening opening : openings) {
      Span span =
          new Span(
              Math.max(0, sample(opening.from())), Math.min(sample(end), sample(opening.to())));
      if (span.from < span.to) {
        open.add(span);
      }
    }
  }

  /**
   * The stays within the opening hours, in order, of a piece that starts afresh at {@code start}.
   * The stream is lazy, and empty for a patch without a form.
   */
  public static Stream<Stay> of(Patch patch, Instant start, Instant end) {
    return of(patch, start, end, patch.automation().schedule().openings(start, end));
  }

  /** The same for those openings in place of the patch's. */
  public static Stream<Stay> of(
      Patch patch, Instant start, Instant end, List<Schedule.Opening> openings) {
    return new Itinerary(patch, start, end, openings).stays();
  }

  private Stream<Stay> stays() {
    if (walk.form().isEmpty() || open.isEmpty()) {
      return Stream.empty();
    }
    FormWalk.Visit first = walk.visit(0, walk.form().parts().get(0), 0, tempo);
    return Stream.iterate(afterRest(first, 0, 0), Objects::nonNull, this::next)
        .map(this::stay)
        .filter(stay -> stay.from.isBefore(stay.to));
  }

  private @Nullable Leg next(Leg leg) {
    long closes = open.get(leg.span).to;
    if (leg.handover != Clock.NEVER && leg.handover <= closes) {
      FormWalk.Visit visit =
          walk.visit(leg.visit.step() + 1, walk.next(leg.visit), leg.handover, tempo);
      return leg(visit, leg.span, leg.handover);
    }
    return leg.span + 1 < open.size() ? afterRest(leg.visit, closes, leg.span + 1) : null;
  }

  private Leg afterRest(FormWalk.Visit visit, long closed, int span) {
    long opens = open.get(span).from;
    return leg(FormWalk.afterRest(visit, closed, opens, tempo), span, opens);
  }

  private Leg leg(FormWalk.Visit visit, int span, long from) {
    return new Leg(visit, span, from, FormWalk.handover(visit, walk.next(visit), from, tempo));
  }

  private Stay stay(Leg leg) {
    return new Stay(
        leg.visit.step(),
        leg.visit.part(),
        audio.after(start, leg.from),
        audio.after(start, Math.min(leg.handover, open.get(leg.span).to)));
  }

  private long sample(Instant instant) {
    return Math.round(Season.seconds(start, instant) * audio.rate());
  }
}
