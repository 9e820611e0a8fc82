package cellophone.patch;

import static java.util.Objects.requireNonNullElse;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Names;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The patch's {@code schedule} key. At a daylight saving change, a skipped time is moved later by
 * the length of the gap, and a repeated time counts at its first occurrence.
 */
public final class Schedule {
  private static final double DEFAULT_FADE_SECONDS = 10;

  /** How far ahead the next opening or closing is looked for. */
  private static final Duration HORIZON = Duration.ofDays(400);

  static final Schedule NONE =
      new Schedule(
          ZoneId.systemDefault(),
          OpeningHours.ALWAYS,
          Days.NONE,
          DEFAULT_FADE_SECONDS,
          LocalTime.MIDNIGHT,
          List.of());

  /** An interval in which the gallery is open. */
  public record Opening(Instant from, Instant to) {}

  /**
   * One occurrence of one message of a cue. Of two at the same time, the one that the patch lists
   * first comes first.
   *
   * @param index the message's place among those of all cues
   * @param cue the cue's place in the patch
   * @param on the beat or bar that it waits for, unless it is being made up for
   */
  public record DueCue(
      Instant at, int index, int cue, MessageSpec message, GridTime.@Nullable Next on)
      implements Comparable<DueCue> {
    @Override
    public int compareTo(DueCue other) {
      return at.equals(other.at) ? Integer.compare(index, other.index) : at.compareTo(other.at);
    }
  }

  private record Cue(
      LocalTime at, Days days, List<MessageSpec> messages, GridTime.@Nullable Next on) {}

  private record CueMessage(
      LocalTime at, Days days, int cue, MessageSpec message, GridTime.@Nullable Next on) {}

  private final ZoneId zone;
  private final OpeningHours hours;
  private final Days closed;
  private final double fade;
  private final LocalTime curfew;
  private final List<CueMessage> cues = new ArrayList<>();

  private Schedule(
      ZoneId zone,
      OpeningHours hours,
      Days closed,
      double fade,
      LocalTime curfew,
      List<Cue> written) {
    this.zone = zone;
    this.hours = hours;
    this.closed = closed;
    this.fade = fade;
    this.curfew = curfew;
    for (int i = 0; i < written.size(); i++) {
      Cue cue = written.get(i);
      for (MessageSpec message : cue.messages) {
        cues.add(new CueMessage(cue.at, cue.days, i, message, cue.on));
      }
    }
  }

  static Schedule read(Section keys, PortResolver resolver, Set<String> scenes) {
    return new Schedule(
        requireNonNullElse(
            keys.named(
                "zone", Schedule::readZone, "Such as Europe/Berlin. By default, the machine's."),
            NONE.zone),
        requireNonNullElse(
            keys.parsed(
                "open",
                Map.of(),
                OpeningHours::read,
                "Such as 10:00-18:00, 10am-6pm, or {tue-fri: 10:00-18:00}. By default, always."),
            NONE.hours),
        requireNonNullElse(
            keys.parsed("closed", Map.of(), Days::read, "Days on which it does not open."),
            NONE.closed),
        keys.get(
            "fade",
            MessageSpec.TIME,
            DEFAULT_FADE_SECONDS,
            "Of the sound, from opening time and from closing time."),
        requireNonNullElse(
            keys.named(
                "curfew",
                TimeSpan::time,
                "When an opening by /server/override ends. By default, midnight."),
            NONE.curfew),
        keys.sections(
            "cues",
            null,
            "What happens at times of the day.",
            each -> cue(each, resolver, scenes)));
  }

  private static ZoneId readZone(Literal literal) throws BadValue {
    String name = literal.text("a time zone");
    Set<String> known = new TreeSet<>(ZoneId.getAvailableZoneIds());
    return known.stream()
        .filter(each -> Names.canonical(each).equals(Names.canonical(name.replace(' ', '_'))))
        .findFirst()
        .map(ZoneId::of)
        .orElseThrow(
            () ->
                new BadValue(
                    "expected a time zone such as Europe/Berlin, but found "
                        + literal.found()
                        + Names.suggest(name, known),
                    literal));
  }

  private static Optional<Cue> cue(Section keys, PortResolver resolver, Set<String> scenes) {
    LocalTime at = keys.named("at", TimeSpan::time, "The time of day.");
    keys.requireOneOf("at");
    Days days =
        keys.parsed("days", Map.of(), Days::read, "Such as sat-sun. By default, every day.");
    GridTime.Next on = MessageReader.readOn(keys);
    List<MessageSpec> messages = MessageReader.withoutFormulas(resolver).readAll(keys, scenes);
    return at == null || messages.isEmpty()
        ? Optional.empty()
        : Optional.of(new Cue(at, requireNonNullElse(days, Days.ALL), messages, on));
  }

  /** About hours that probably mean something else, or never count. */
  List<Mistake> warnings() {
    return hours.warnings(closed);
  }

  public ZoneId zone() {
    return zone;
  }

  /** The length of the fade at opening and at closing, in seconds. */
  public double fade() {
    return fade;
  }

  public boolean isOpen(Instant now) {
    return !openings(now, now).isEmpty();
  }

  /** The openings that overlap the interval, in order. Openings that touch are merged. */
  public List<Opening> openings(Instant from, Instant to) {
    return merged(days(from, to).flatMap(day -> openingsOn(day).stream())).stream()
        .filter(each -> each.to.isAfter(from) && !each.from.isAfter(to))
        .toList();
  }

  /** The openings that begin on that day, in order. Those that touch are merged. */
  public List<Opening> openingsOn(LocalDate day) {
    return closed.has(day)
        ? List.of()
        : merged(
            hours.on(day).stream()
                .map(
                    span ->
                        new Opening(
                            instant(day, span.from()),
                            instant(
                                day.plusDays(span.to().isAfter(span.from()) ? 0 : 1), span.to()))));
  }

  private static List<Opening> merged(Stream<Opening> openings) {
    List<Opening> merged = new ArrayList<>();
    openings
        .sorted(Comparator.comparing(Opening::from))
        .forEachOrdered(
            next -> {
              Opening last = merged.isEmpty() ? null : merged.get(merged.size() - 1);
              if (last == null || last.to.isBefore(next.from)) {
                merged.add(next);
              } else if (next.to.isAfter(last.to)) {
                merged.set(merged.size() - 1, new Opening(last.from, next.to));
              }
            });
    return merged;
  }

  /** The cues due after one instant and up to and including another, in order. */
  public List<DueCue> cues(Instant after, Instant upTo) {
    return days(after, upTo)
        .flatMap(
            day ->
                IntStream.range(0, cues.size())
                    .filter(index -> cues.get(index).days.has(day))
                    .mapToObj(index -> occurrence(index, day)))
        .filter(due -> due.at.isAfter(after) && !due.at.isAfter(upTo))
        .sorted()
        .toList();
  }

  /**
   * The last occurrence of each cue up to and including that instant, however long ago, in order.
   */
  public List<DueCue> lastCues(Instant upTo) {
    return IntStream.range(0, cues.size())
        .boxed()
        .flatMap(index -> last(index, upTo).stream())
        .sorted()
        .toList();
  }

  /** The occurrence of the same cue before that one. */
  public Optional<DueCue> previous(DueCue due) {
    return last(due.index, due.at.minusSeconds(1));
  }

  private Optional<DueCue> last(int index, Instant upTo) {
    Optional<LocalDate> day = Optional.of(LocalDate.ofInstant(upTo, zone).plusDays(1));
    do {
      day = cues.get(index).days.latest().apply(day.orElseThrow().minusDays(1));
    } while (day.isPresent() && occurrence(index, day.get()).at.isAfter(upTo));
    return day.map(found -> occurrence(index, found));
  }

  private DueCue occurrence(int index, LocalDate day) {
    return new DueCue(
        instant(day, cues.get(index).at),
        index,
        cues.get(index).cue,
        cues.get(index).message,
        cues.get(index).on);
  }

  /** What the cues send, in the order of the patch. */
  public List<MessageSpec> cueMessages() {
    return cues.stream().map(CueMessage::message).toList();
  }

  /**
   * When an override of the hours ends that is in force at that instant. That is when the hours
   * next change to the same thing, and for an opening at the curfew if that is sooner.
   *
   * @return empty if it never ends
   */
  public Optional<Instant> overrideEnd(boolean open, Instant now) {
    Instant limit = now.plus(HORIZON);
    Stream<Instant> changes = openings(now, limit).stream().map(open ? Opening::from : Opening::to);
    Stream<Instant> curfews =
        open ? days(now, now).map(day -> instant(day, curfew)) : Stream.empty();
    return Stream.concat(changes, curfews)
        .filter(at -> at.isAfter(now) && at.isBefore(limit))
        .min(Comparator.naturalOrder());
  }

  /** When the hours next open or close after that instant; empty if they never do. */
  public Optional<Instant> nextChange(Instant now) {
    Instant limit = now.plus(HORIZON);
    return openings(now, limit).stream()
        .flatMap(each -> Stream.of(each.from, each.to))
        .filter(at -> at.isAfter(now) && at.isBefore(limit))
        .findFirst();
  }

  private Stream<LocalDate> days(Instant from, Instant to) {
    LocalDate last = LocalDate.ofInstant(to, zone).plusDays(1);
    return Stream.iterate(
        LocalDate.ofInstant(from, zone).minusDays(1),
        day -> !day.isAfter(last),
        day -> day.plusDays(1));
  }

  private Instant instant(LocalDate day, LocalTime time) {
    return ZonedDateTime.of(day, time, zone).toInstant();
  }
}
