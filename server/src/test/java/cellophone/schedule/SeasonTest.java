package cellophone.schedule;

import static cellophone.testing.LivePiece.soon;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Values;
import cellophone.control.Message;
import cellophone.control.OscSender;
import cellophone.engine.Engine;
import cellophone.engine.Snapshot;
import cellophone.patch.Patch;
import cellophone.patch.PortRef;
import cellophone.testing.Cli;
import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.Piece;
import cellophone.testing.ShiftedTime;
import cellophone.testing.Sound;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The module {@code calendar}. */
class SeasonTest {
  /** 90 days, less the hour that daylight saving takes on 28 March. */
  private static final double SHOW_HOURS = 90 * 24 - 1;

  private static final String PATCH =
      """
      modules:
        season: {type: calendar, first: 2027-03-02, last: 2027-05-30}
      schedule:
        zone: Europe/Berlin
        open: {tue-thu: 10:00-18:00, fri: "10:00-12:00, 16:00-24:00", sat: 20:00-04:00}
        closed: 2027-03-10
      """;

  @TempDir Path folder;

  private static Instant instant(String text) {
    return OffsetDateTime.parse(text).toInstant();
  }

  /** Plays by a wall clock that shows that many seconds after the start, for those played. */
  private static Piece begin(Piece piece, Instant start, DoubleUnaryOperator wall) {
    long origin = piece.engine.time();
    double rate = piece.engine.patch().audio().rate();
    return piece.automate(
        () ->
            start.plusNanos(
                Math.round(1e9 * wall.applyAsDouble((piece.engine.time() - origin) / rate))),
        null,
        OscSender.NONE);
  }

  private static List<Values> frames(
      String yaml, String start, double seconds, DoubleUnaryOperator wall) {
    try (Piece piece = Piece.of(yaml)) {
      List<Values> frames = piece.watch("season", Values.class);
      begin(piece, instant(start), wall).play(seconds);
      return frames;
    }
  }

  private double[] firstRow(String yaml, Object... flags) throws IOException {
    Path patch = Files.writeString(folder.resolve("p.yaml"), yaml);
    Path dump = folder.resolve("season.csv");
    Cli.succeed(
        Stream.concat(
                Stream.of("render", patch, "--duration", 0.2, "--dump", "season=" + dump),
                Stream.of(flags))
            .toArray());
    return Stream.of(Files.readAllLines(dump).get(0).split(","))
        .mapToDouble(Double::parseDouble)
        .toArray();
  }

  @ParameterizedTest
  @CsvSource({
    "2027-02-01T12:00, 0, 0, 12, 1",
    "2027-03-02T09:00, 9, 0, 9, 2",
    "2027-03-02T12:00, 12, 0.25, 12, 2",
    "2027-03-02T23:30, 23.5, 1, 23.5, 2",
    // A break in the hours does not count.
    "2027-03-05T14:00, 86, 0.2, 14, 5",
    "2027-03-05T17:00, 89, 0.3, 17, 5",
    // The sound is still fading out.
    "2027-03-06T00:00, 96, 1, 0, 6",
    "2027-03-06T01:00, 97, 0, 1, 6",
    "2027-03-07T02:00, 122, 0.75, 2, 7",
    "2027-03-10T14:00, 206, 0, 14, 3",
    // That night is open for seven hours.
    "2027-03-28T01:30, 625.5, 0.785714286, 1.5, 7",
    "2027-03-28T03:30, 626.5, 0.928571429, 3.5, 7",
    "2027-05-30T23:00, 2158, 0, 23, 7",
    "2027-07-01T14:00, 2159, 0.5, 14, 4"
  })
  void theFirstSampleHasTheValuesOfTheDate(
      String at, double showHours, double day, double hour, int weekday) throws IOException {
    assertThat(firstRow(PATCH, "--at", at))
        .containsExactly(new double[] {showHours / SHOW_HOURS, day, hour, weekday}, within(1e-7));
  }

  @Test
  void withoutADateARenderBeginsOnTheFirstDay() throws IOException {
    assertThat(firstRow(PATCH)).containsExactly(0, 0, 0, 2);
    assertThat(firstRow("modules: {season: {type: calendar}}")).containsExactly(0, 0, 0, 1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", ", first: 2027-01-01", ", last: 2027-12-31"})
  void withoutBothDatesTheShowLastsAYear(String dates) throws IOException {
    String yaml = "schedule: {zone: UTC}\nmodules: {season: {type: calendar%s}}".formatted(dates);
    assertThat(firstRow(yaml, "--at", "2027-07-02T12:00"))
        .containsExactly(new double[] {0.5, 0.5, 12, 5}, within(1e-9));
  }

  @ParameterizedTest
  @CsvSource({
    "2027-03-28T01:59:59+01:00, 2, 3, 7, 7",
    "2027-10-31T02:59:59+02:00, 3, 2, 7, 7",
    "2027-03-07T23:59:59+01:00, 24, 0, 7, 1"
  })
  void theHourJumpsOnItsVerySample(String start, int before, int after, int from, int to) {
    List<Values> frames = frames(PATCH, start, 2, played -> played);
    assertThat(frames.get(9).get(2)).isCloseTo(before - 0.1 / 3600, within(1e-9));
    assertThat(frames.get(10).get(2)).isCloseTo(after, within(1e-9));
    assertThat(List.of(frames.get(9).get(3), frames.get(10).get(3)))
        .containsExactly((double) from, (double) to);
    assertThat(frames.get(10).get(0) - frames.get(9).get(0)).isBetween(0.0, 2e-8);
    assertThat(frames.get(10).get(1) - frames.get(9).get(1)).isBetween(0.0, 5e-6);
  }

  /** Zones whose clocks change at midnight, or by half an hour, are among them. */
  @ParameterizedTest
  @ValueSource(
      strings = {"Europe/Berlin", "America/Havana", "America/Santiago", "Australia/Lord_Howe"})
  void betweenTwoBendsEveryValueIsAStraightLine(String zone) {
    Patch patch = Piece.patch(PATCH.replace("Europe/Berlin", zone));
    Season season = new Season(patch.module("season"), patch.automation().schedule());
    SplittableRandom random = new SplittableRandom(17);
    Instant end = Instant.parse("2028-01-01T00:00:00Z");
    for (Instant from = Instant.parse("2027-01-01T00:00:00Z"); from.isBefore(end); ) {
      Instant to = season.nextBend(from);
      long length = Duration.between(from, to).toSeconds();
      var line = season.at(from);
      for (long passed : new long[] {random.nextLong(length), length - 1}) {
        var then = season.at(from.plusSeconds(passed));
        assertThat(new double[] {then.show(), then.day(), then.hour(), then.weekday()})
            .as("%d s after %s", passed, from)
            .containsExactly(
                new double[] {
                  line.show() + line.showSlope() * passed,
                  line.day() + line.daySlope() * passed,
                  line.hour() + passed / 3600.0,
                  line.weekday()
                },
                within(1e-9));
      }
      from = to;
    }
  }

  @Test
  void aClockThatIsSetALittleIsCaughtUpWithoutAStep() {
    List<Values> frames =
        frames(PATCH, "2027-03-02T12:00+01:00", 30, played -> played - (played > 1 ? 2 : 0));
    for (int i = 1; i < frames.size(); i++) {
      assertThat(3600 * (frames.get(i).get(2) - frames.get(i - 1).get(2))).isBetween(0.0, 0.1001);
    }
    Values last = frames.get(frames.size() - 1);
    assertThat(3600 * (last.get(2) - 12)).isCloseTo(last.time() / 48_000.0 - 2, within(1e-3));
  }

  @ParameterizedTest
  @CsvSource({"86400, 36, 3", "-86400, 0, 1"})
  void aClockThatJumpsIsFollowedAtOnce(int jump, double showHours, int weekday) {
    List<Values> frames =
        frames(PATCH, "2027-03-02T12:00+01:00", 1.2, played -> played + (played > 1 ? jump : 0));
    Values last = frames.get(frames.size() - 1);
    assertThat(last.get(0)).isCloseTo(showHours / SHOW_HOURS, within(1e-6));
    assertThat(last.get(3)).isEqualTo(weekday);
  }

  @Test
  void aRestartHasTheNewDateFromItsFirstSample() throws Exception {
    Snapshot saved;
    try (Piece piece = Piece.of(PATCH)) {
      saved = begin(piece, instant("2027-03-02T12:00+01:00"), played -> played).play(1).snapshot();
    }
    try (Piece piece =
        new Piece(Piece.patch(PATCH), Engine.Options.offline(1).from(saved.time()))) {
      piece.engine.resume(saved);
      List<Values> frames = piece.watch("season", Values.class);
      begin(piece, instant("2027-03-04T16:00+01:00"), played -> played).play(0.1);
      assertThat(frames.get(0).time()).isEqualTo(saved.time());
      assertThat(frames.get(0).array())
          .containsExactly(new double[] {64 / SHOW_HOURS, 0.75, 16, 4}, within(1e-9));
    }
  }

  @Test
  void aShowTakesFewMessagesAndEachComesBeforeTheLastHasRunOut() {
    try (Piece piece = Piece.of(PATCH)) {
      Patch patch = piece.engine.patch();
      Season season = new Season(patch.module("season"), patch.automation().schedule());
      CalendarSync sync = new CalendarSync(piece.engine, piece.controller);
      Instant start = instant("2027-03-02T00:00+01:00");
      Instant covered = start;
      int messages = 0;
      for (long played = 0; played < 90 * 86_400; played += 30) {
        // The card is slow by 100 parts in a million.
        Instant now = start.plusNanos(played * 1_000_100_000);
        assertThat(now.isAfter(covered)).isFalse();
        for (Message message : sync.due(played * Piece.RATE, now)) {
          List<Object> numbers = message.arguments();
          double lastStretch = (Double) numbers.get(numbers.size() - 7);
          covered = season.nextBend(Instant.ofEpochSecond((long) lastStretch));
          messages++;
        }
      }
      assertThat(messages).isBetween(8 * 90, 10 * 90);
    }
  }

  @Test
  void aLiveRunMendsAWrongDateAndItsJournalReplaysAJumpOfTheClock() throws Exception {
    Path patch =
        Files.writeString(
            folder.resolve("p.yaml"),
            """
            audio: {lookahead: 0.3s, device: none}
            schedule: {zone: UTC, fade: 0}
            modules:
              season: {type: calendar}
              tone:   {type: oscillator, frequency: {from: "100 * season.hour"}}
              out:    {type: output, in: tone}
            """);
    soon().alias("a run with nothing late").until(() -> perform(patch));
    Path replay = folder.resolve("replay.wav");
    Cli.succeed(
        "render", patch, "--journal", folder.resolve("journal"), "--out", replay, "--bits", 32);
    Sound live = Sound.read(folder.resolve("live.wav"), 0);
    double end = live.samples.length / 48_000.0 - 0.1;
    assertThat(live.cut(0.1, 0.5).amplitude(300)).isGreaterThan(0.01);
    assertThat(Sound.read(replay, 0).cut(0, end).firstDifference(live.cut(0, end))).isEqualTo(-1);
  }

  private boolean perform(Path patch) throws Exception {
    Files.deleteIfExists(folder.resolve("live.wav"));
    ShiftedTime time = new ShiftedTime().set(Instant.parse("2027-03-02T03:00:00Z"));
    try (LivePiece live =
            LivePiece.ofFile(
                patch,
                options -> {
                  options.time = time;
                  options.journal = folder.resolve("journal");
                  options.record = folder.resolve("live.wav");
                });
        OscClient client = live.client()) {
      AtomicReference<Double> hour = new AtomicReference<>(0.0);
      live.engine()
          .taps()
          .attach(
              new PortRef("season", "out"), shape -> frame -> hour.set(((Values) frame).get(2)));
      live.play(0.5);
      time.set(Instant.parse("2027-03-02T07:00:00Z"));
      soon().until(() -> hour.get().intValue() == 7);
      client.send("/season/sync", 0, 0, 0, 0, 0, 0, 0, 20, 1);
      soon().until(() -> hour.get().intValue() == 20);
      soon().until(() -> hour.get().intValue() == 7);
      return live.health().late.get() == 0;
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "first: 2027-02-30 | there is no date '2027-02-30'",
        "first: 02/03/2027 | expected a date such as 2027-03-02, but found '02/03/2027'",
        "first: 2027-03-02, last: 2027-03-01 | the show ends before it begins, on 2027-03-02"
      })
  void aWrongDateIsNamed(String keys, String why) {
    assertThat(Piece.refusal("modules: {season: {type: calendar, " + keys + "}}")).contains(why);
  }
}
