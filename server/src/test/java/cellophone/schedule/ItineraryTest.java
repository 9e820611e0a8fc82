package cellophone.schedule;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.data.Percentage.withPercentage;

import cellophone.control.FormControls;
import cellophone.engine.Engine;
import cellophone.patch.Patch;
import cellophone.support.Instants;
import cellophone.testing.Piece;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The itinerary against an engine that plays the same show from its start. */
class ItineraryTest {
  private static final Instant NOON = Instant.parse("2027-03-02T12:00:00Z");
  private static final int SECONDS = 120;
  private static final String HEAD =
      """
      audio: {rate: 8000, block: 64, buffer: 256, lookahead: 0.064}
      modules:
        cells:  {type: life, width: 8, height: 8, rate: 1}
        wave:   {type: lfo}
        door:   {type: sensor}
        season: {type: calendar}
      scenes:
        low:  {/wave/frequency: 0.1, /wave/waveform: square}
        high: {/wave/frequency: 8, /cells/rate: 3, /cells/width: 12}
        thin: {/cells/width: 8, /cells/rate: {from: door, range: [2, 4]}}
      """;

  static Stream<String> shows() {
    return Stream.of(
        """
        schedule: {zone: UTC, fade: 3, open: '12:00:03-12:00:20, 12:00:31-12:00:44, 12:00:50-13:00'}
        form:
          low:  {lasts: 4.3s, over: 3s}
          high: {lasts: 1..3 bars, over: 9s, next: [low, thin]}
          thin: {lasts: 5..9 beats}
        """,
        """
        schedule:
          zone: UTC
          cues:
            - {at: "11:59:00", scene: high, over: 70s}
            - {at: "12:00:21", send: /server/section thin}
            - {at: "12:00:41", send: /server/remaining 7}
            - {at: "12:01:01", send: /server/tempo/ramp 200 20}
            - {at: "12:01:31", send: [/server/beats 3, /server/section low], on: bar}
        form:
          low:  {lasts: 3..5 bars}
          high: {lasts: 4 bars, send: /server/tempo 90, over: 2 bars, next: [low, thin]}
          thin: {lasts: 6s..9s, next: high}
        """,
        """
        schedule:
          zone: UTC
          fade: 1
          open: 12:00-12:00:50, 12:01:30-13:00
          cues:
            - {at: "12:00:10", send: /server/open no}
            - {at: "12:00:22", send: /server/open auto}
            - {at: "12:01:00", send: /server/override open}
            - {at: "12:01:40", send: /server/playing off}
            - {at: "12:01:47", send: /server/playing on}
        form:
          low:  {lasts: 7s}
          high: {lasts: 3 bars}
        """,
        """
        schedule: {zone: UTC}
        when:
          - {every: 17s, send: /server/section high}
          - {every: 12 bars, scene: thin}
          - {from: door, below: 1, for: 29s, send: /wave/frequency/ramp 3 40}
          - {from: season.hour, above: 12.0125, send: /server/remaining 0}
        form:
          low:  {lasts: 40s}
          high: {lasts: 5.3s, scene: high}
        """);
  }

  private record State(String section, boolean open, Object width, Object form, double hertz) {
    static State of(Piece piece) {
      return new State(
          FormControls.section(piece.engine).orElseThrow(),
          piece.engine.openness() > 0,
          piece.ask("/cells/width"),
          piece.ask("/wave/waveform"),
          ((Number) piece.ask("/wave/frequency")).doubleValue());
    }
  }

  private static Piece playing(Patch patch, Moment moment) {
    long origin = moment == null ? 0 : moment.sample();
    Piece piece = new Piece(patch, Engine.Options.offline(1).from(origin));
    ScheduleRunner runner =
        new ScheduleRunner(piece.engine, piece.controller, patch.audio().after(NOON, origin));
    ScheduleRunner unused = moment == null ? runner.begin(null) : runner.join(moment);
    piece.beforeBlock = () -> runner.poll(patch.audio().after(NOON, piece.engine.time()));
    return piece;
  }

  /** Each is compared four seconds after it has joined, so the form must also go on rightly. */
  @ParameterizedTest
  @MethodSource("shows")
  void anEngineThatJoinsIsWhereOneThatPlayedAllAlongIs(String show) {
    Patch patch = Piece.patch(HEAD + show);
    List<Itinerary.Event> events = new ArrayList<>();
    new Itinerary(patch, NOON, SensorScript.NONE, events::add).advanceTo(NOON.plusSeconds(200));
    boolean[] open = {false};
    Itinerary itinerary =
        new Itinerary(
            patch,
            NOON,
            SensorScript.NONE,
            event ->
                open[0] =
                    event.kind() == Itinerary.Kind.OPENING
                        || (open[0] && event.kind() != Itinerary.Kind.CLOSING));
    int compared = 0;
    try (Piece whole = playing(patch, null)) {
      for (int second = 5; second < SECONDS; second += 2) {
        long sample = second * 8000L;
        whole.playUntil(() -> whole.engine.time() >= sample);
        Instant now = NOON.plusSeconds(second);
        if (events.stream().anyMatch(event -> isNear(event.at(), now))) {
          continue;
        }
        itinerary.advanceTo(now.minusSeconds(4));
        Moment moment = itinerary.moment();
        if (!open[0]) {
          continue;
        }
        try (Piece joined = playing(moment.patch(), moment)) {
          joined.playUntil(() -> joined.engine.time() >= sample);
          State expected = State.of(whole);
          assertThat(State.of(joined))
              .as("at %d s", second)
              .usingRecursiveComparison()
              .ignoringFields("hertz")
              .isEqualTo(expected);
          assertThat(State.of(joined).hertz)
              .as("at %d s", second)
              .isCloseTo(expected.hertz, withPercentage(25));
          compared++;
        }
      }
    }
    assertThat(compared).isGreaterThan(30);
    assertThat(events).noneMatch(event -> event.kind() == Itinerary.Kind.REFUSAL);
  }

  private static boolean isNear(Instant one, Instant other) {
    return Duration.between(one, other).abs().toMillis() < 400;
  }

  @ParameterizedTest
  @MethodSource("shows")
  void itsSectionsBeginWhenTheEnginesDo(String show) {
    Patch patch = Piece.patch(HEAD + show);
    List<Itinerary.Event> events = new ArrayList<>();
    new Itinerary(patch, NOON, SensorScript.NONE, events::add).advanceTo(NOON.plusSeconds(SECONDS));
    List<Itinerary.Event> changes = new ArrayList<>();
    for (Itinerary.Event event : events) {
      if (event.kind() == Itinerary.Kind.SECTION
          && (changes.isEmpty() || !changes.get(changes.size() - 1).what().equals(event.what()))) {
        changes.add(event);
      }
    }
    assertThat(changes).hasSizeGreaterThan(8);
    try (Piece piece = playing(patch, null)) {
      for (Itinerary.Event change : changes) {
        piece.playUntil(
            () -> FormControls.section(piece.engine).equals(Optional.of(change.what())));
        assertThat(piece.engine.time() / 8000.0)
            .as("%s", change)
            .isCloseTo(Instants.secondsBetween(NOON, change.at()), within(0.15));
      }
    }
  }
}
