package cellophone.rehearsal;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import cellophone.api.Names;
import cellophone.patch.AudioSettings;
import cellophone.patch.Form;
import cellophone.patch.WhenRule;
import cellophone.schedule.Itinerary;
import cellophone.schedule.SensorScript;
import cellophone.support.Instants;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NoSuchElementException;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the excerpts of a show, a day at a time. One itinerary goes ahead to see what the day
 * brings, and a second follows it and stops at the chosen moments.
 */
final class ExcerptPlanner implements Iterator<Excerpt> {
  /** Each day's first excerpt is so many times as long, for cells that take a while to freeze. */
  static final int FIRST_OF_THE_DAY = 4;

  /** So that one hears what a cue changes. */
  static final int BEFORE_A_CUE_SECONDS = 3;

  /** However short the others are, a standstill that a cue brings must have time to show. */
  static final double ROUND_A_CUE_SECONDS = BEFORE_A_CUE_SECONDS + Judge.LATE_SECONDS;

  private static final String CUE = "the cue ";

  /** An excerpt of a morph's end leaves at least so much of its section to hear. */
  private static final double SHORTEST_SECONDS = 5;

  private record Span(Instant from, Instant to) {
    double seconds() {
      return Instants.secondsBetween(from, to);
    }
  }

  /** A time in which one section is heard, and when its morph is over. */
  private record Stay(Span span, Instant morphed) {}

  private final Show show;
  private final Form form;
  private final Itinerary ahead;
  private final Itinerary behind;

  /** The sections that a rule may jump to, at a time that no itinerary knows. */
  private final Set<Form.Part> jumpedTo;

  private final NavigableMap<Instant, Set<String>> wanted = new TreeMap<>();
  private final Deque<Map.Entry<Instant, Set<String>>> chosen = new ArrayDeque<>();
  private final Deque<Form.Part> forced = new ArrayDeque<>();
  private final Map<String, Itinerary.Event> refusals = new LinkedHashMap<>();
  private final Set<String> heardSections = new HashSet<>();
  private Instant planned;
  private Instant lastChosen;
  private LocalDate lastDay = LocalDate.MIN;

  // Of the day that is being planned.
  private final List<Span> open = new ArrayList<>();
  private final Map<String, Stay> longestStays = new LinkedHashMap<>();
  private final Set<Instant> cueTimes = new HashSet<>();
  private final Set<String> firedRules = new HashSet<>();
  private @Nullable Instant openSince;
  private Form.@Nullable Part section;
  private Instant staySince;
  private Instant morphed;

  /** An hour whose excerpt waits for the end of a silent section. */
  private @Nullable Instant postponed;

  private double openSeconds;
  private long cues;
  private long sections;
  private long firings;

  ExcerptPlanner(Show show) {
    this.show = show;
    form = show.patch().automation().form();
    planned = show.start();
    lastChosen = planned;
    staySince = planned;
    morphed = planned;
    ahead = new Itinerary(show.patch(), show.start(), show.sensors(), this::take);
    behind = new Itinerary(show.patch(), show.start(), show.sensors(), this::keepRefusal);
    jumpedTo =
        unfollowedRules().stream()
            .flatMap(rule -> rule.messages().stream())
            .filter(each -> each.isOwn() && Names.canonical(each.address()).equals(Form.SECTION))
            .flatMap(each -> each.arguments().stream().limit(1))
            .flatMap(name -> form.find(name.toString()).stream())
            .collect(toSet());
  }

  /** What the days that have been planned hold. */
  record Counts(double openSeconds, long cues, long sections, long firings) {}

  Counts counts() {
    return new Counts(openSeconds, cues, sections, firings);
  }

  List<WhenRule> unfollowedRules() {
    return ahead.unfollowedRules();
  }

  /** Those that have not come up while it was open. */
  List<String> unheardSections() {
    return form.names().stream().filter(name -> !heardSections.contains(name)).toList();
  }

  @Override
  public boolean hasNext() {
    while (chosen.isEmpty() && forced.isEmpty() && planned.isBefore(show.end())) {
      planDay();
    }
    return !chosen.isEmpty() || !forced.isEmpty();
  }

  @Override
  public Excerpt next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    } else if (chosen.isEmpty()) {
      Form.Part part = forced.remove();
      return new Excerpt(
          new Show.Start(lastChosen, part.name()),
          "a rule may jump to " + part.name(),
          show.excerpt(),
          behind.moment().jumpingTo(part),
          List.of());
    }
    Map.Entry<Instant, Set<String>> next = chosen.remove();
    boolean isFirst = !show.day(next.getKey()).equals(lastDay);
    lastChosen = next.getKey();
    lastDay = show.day(lastChosen);
    double seconds =
        Math.max(
            show.excerpt() * (isFirst ? FIRST_OF_THE_DAY : 1),
            next.getValue().stream().anyMatch(why -> why.startsWith(CUE))
                ? ROUND_A_CUE_SECONDS
                : 0);
    behind.advanceTo(lastChosen);
    List<Itinerary.Event> refused = List.copyOf(refusals.values());
    refusals.clear();
    return new Excerpt(
        new Show.Start(lastChosen, null),
        String.join("; ", next.getValue()),
        Math.min(seconds, Instants.secondsBetween(lastChosen, show.end())),
        behind.moment(),
        refused);
  }

  private void keepRefusal(Itinerary.Event event) {
    if (event.kind() == Itinerary.Kind.REFUSAL) {
      refusals.putIfAbsent(event.what(), event);
    }
  }

  private void planDay() {
    ZonedDateTime from = show.local(planned);
    Instant midnight = from.toLocalDate().plusDays(1).atStartOfDay(from.getZone()).toInstant();
    Instant end = midnight.isBefore(show.end()) ? midnight : show.end();
    for (ZonedDateTime hour = from;
        hour.toInstant().isBefore(end);
        hour = hour.truncatedTo(ChronoUnit.HOURS).plusHours(1)) {
      ahead.advanceTo(hour.toInstant());
      wantHour(hour.toInstant());
    }
    ahead.advanceTo(end.minusMillis(1));
    giveUpPostponing();
    if (openSince != null) {
      endOpening(end);
      openSince = end;
    }
    wantSections();
    show.sensors().sensors().forEach(this::wantHighestReading);
    for (Span span : open) {
      openSeconds += span.seconds();
      if (span.seconds() >= 2 * show.excerpt()) {
        want(Instants.plusSeconds(span.to, -show.excerpt() - 1), "the end of the day's hours");
      }
    }
    choose(end);
    planned = end;
  }

  private void choose(Instant end) {
    Map<Instant, Set<String>> due = wanted.headMap(end);
    NavigableMap<Instant, Set<String>> starts = new TreeMap<>();
    due.forEach(
        (at, why) -> {
          for (Span span : open) {
            if (!at.isBefore(span.from) && at.isBefore(span.to)) {
              Instant early = at.minusSeconds(cueTimes.contains(at) ? BEFORE_A_CUE_SECONDS : 0);
              starts
                  .computeIfAbsent(
                      early.isBefore(span.from) ? at : early, unused -> new LinkedHashSet<>())
                  .addAll(why);
            }
          }
        });
    starts.forEach((at, why) -> chosen.add(Map.entry(at, why)));
    for (Form.Part part : form.parts()) {
      if (!chosen.isEmpty() && jumpedTo.contains(part) && !longestStays.containsKey(part.name())) {
        forced.add(part);
        heardSections.add(part.name());
      }
    }
    due.clear();
    open.clear();
    longestStays.clear();
    firedRules.clear();
    cueTimes.clear();
  }

  private void take(Itinerary.Event event) {
    Instant at = event.at();
    switch (event.kind()) {
      case OPENING -> {
        openSince = at;
        staySince = at;
        wantHour(at);
      }
      case CLOSING -> {
        giveUpPostponing();
        endOpening(at);
        openSince = null;
      }
      case SECTION -> beginStay(event);
      case CUE -> {
        cues++;
        cueTimes.add(at);
        wantWithMorph(event, CUE + event.what());
      }
      case RULE -> {
        firings++;
        if (openSince != null && firedRules.add(event.what())) {
          wantWithMorph(event, "the rule that sends " + event.what());
        }
      }
      case REFUSAL -> {
        // The second itinerary keeps those, for the excerpt that follows.
      }
    }
  }

  private void wantHour(Instant at) {
    if (at.equals(postponed)) {
      return;
    }
    giveUpPostponing();
    if (openSince != null && section != null && section.silent()) {
      postponed = at;
    } else if (openSince != null) {
      want(at, "the hour");
    }
  }

  private void giveUpPostponing() {
    if (postponed != null) {
      want(postponed, "the hour");
      postponed = null;
    }
  }

  private void beginStay(Itinerary.Event event) {
    sections++;
    endStay(event.at());
    Form.Part part = form.find(event.what()).orElseThrow();
    section = part;
    morphed = Instants.plusSeconds(event.at(), event.morph());
    if (postponed != null && !part.silent()) {
      postponed = null;
      want(event.at(), "the hour");
    }
  }

  private void endOpening(Instant at) {
    endStay(at);
    open.add(new Span(requireNonNull(openSince), at));
  }

  private void endStay(Instant at) {
    if (openSince != null && section != null && staySince.isBefore(at)) {
      longestStays.merge(
          section.name(),
          new Stay(new Span(staySince, at), morphed),
          (kept, other) -> other.span.seconds() > kept.span.seconds() ? other : kept);
    }
    staySince = at;
  }

  /** The longest stay, since a silence or a standstill is a finding only if it lasts. */
  private void wantSections() {
    longestStays.forEach(
        (name, stay) -> {
          heardSections.add(name);
          want(stay.span.from, "the section " + name);
          double morph =
              Math.min(
                  Instants.secondsBetween(stay.span.from, stay.morphed),
                  stay.span.seconds() - SHORTEST_SECONDS);
          wantMorphEnd(stay.span.from, morph, "the section " + name);
        });
  }

  private void wantWithMorph(Itinerary.Event event, String why) {
    want(event.at(), why);
    wantMorphEnd(event.at(), event.morph(), why);
  }

  /** A short morph ends within the excerpt of its start. */
  private void wantMorphEnd(Instant from, double morph, String why) {
    if (morph > show.excerpt() / 2) {
      want(Instants.plusSeconds(from, morph), "the end of the morph of " + why);
    }
  }

  private void wantHighestReading(String sensor) {
    AudioSettings audio = show.patch().audio();
    SensorScript.Cursor cursor =
        show.sensors().cursor(show.patch().module(sensor), show.start(), audio);
    double highest = Double.NEGATIVE_INFINITY;
    long highestAt = -1;
    for (Span span : open) {
      long end = audio.samples(Instants.secondsBetween(show.start(), span.to));
      for (long at = audio.samples(Instants.secondsBetween(show.start(), span.from)); at < end; ) {
        long next = cursor.moveTo(at);
        if (!cursor.rests() && cursor.value(0) > highest) {
          highest = cursor.value(0);
          highestAt = at;
        }
        at = next;
      }
    }
    if (highestAt >= 0) {
      // Rounded down, since the reading may be brief.
      want(
          audio.after(show.start(), highestAt).truncatedTo(ChronoUnit.SECONDS),
          "the highest reading of " + sensor);
    }
  }

  /** Excerpts begin on whole seconds, which keeps their render lines short. */
  private void want(Instant at, String why) {
    Instant second = at.plusNanos(999_999_999).truncatedTo(ChronoUnit.SECONDS);
    wanted.computeIfAbsent(second, unused -> new LinkedHashSet<>()).add(why);
  }
}
