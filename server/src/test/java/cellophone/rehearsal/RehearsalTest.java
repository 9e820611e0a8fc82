package cellophone.rehearsal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.store.Journal;
import cellophone.support.Json;
import cellophone.testing.Cli;
import cellophone.testing.Piece;
import cellophone.testing.Sound;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Faults that are planted late in a show of short days, at a sample rate that is quick to play. */
class RehearsalTest {
  static final int RATE = 8000;
  static final String HUM =
      """
      audio: {rate: 8000, channels: 2}
      modules:
        season: {type: calendar, first: 2027-03-20, last: 2027-03-31}
        crowd:  {type: sensor, timeout: 3s}
        wobble: {type: lfo, frequency: 0.23}
        hum:    {type: oscillator, frequency: {from: wobble, range: [200, 900]}, gain: -24dB}
        out:    {type: output, in: hum}
      """;
  private static final String SCENES =
      """
      scenes: {off: {/hum/gain: -96dB}, soft: {/hum/gain: -24dB}, hard: {/hum/gain: -3dB}}
      alerts: {silence: 10s, louder: -14LUFS, unchanged: 30s}
      """;
  static final String HOURS =
      """
      schedule:
        zone: Europe/Berlin
        open: {tue-sun: 10:00-11:00}
      """;

  @TempDir Path folder;

  private Rehearsed rehearse(String yaml, Object... flags) throws IOException {
    return Rehearsed.of(
        folder, yaml, Stream.concat(Stream.of("--excerpt", 5), Stream.of(flags)).toArray());
  }

  private Rehearsed whole(String yaml, String duration, Object... flags) throws IOException {
    return Rehearsed.of(
        folder,
        yaml,
        Stream.concat(
                Stream.of("--whole", "--at", "2027-03-20T10:00", "--duration", duration),
                Stream.of(flags))
            .toArray());
  }

  @Test
  void aSoundShowHasNoFindingAndSaysWhatWasPlayed() throws IOException {
    Rehearsed show =
        rehearse(HUM + SCENES + HOURS + "  cues: [{at: '10:20', scene: soft, over: 10min}]\n");
    assertThat(show.found()).isEmpty();
    List<String> times = new ArrayList<>();
    for (Json.Value played : show.report().get("played").items()) {
      times.add(played.get("at").text().substring(5));
      assertThat(played.get("loudness").number()).isBetween(-30.0, -22.0);
    }
    // Twelve days less two Mondays. The clocks go forward on the 28th.
    assertThat(times)
        .hasSize(4 * 10)
        .startsWith(
            "03-20T10:00:00+01:00",
            "03-20T10:19:57+01:00",
            "03-20T10:30:00+01:00",
            "03-20T10:59:54+01:00")
        .endsWith("03-31T10:59:54+02:00");
    assertThat(show.cli().err())
        .contains("This is a sample", "40 excerpts", "10 h of opening hours", "heaviest second");
    assertThat(show.report().get("heaviest").get("share").number()).isStrictlyBetween(0.0, 0.5);
    assertThat(Files.readString(show.out().resolve("index.html")))
        .contains("only with --whole", "at rest, as in an empty room: crowd");
  }

  @Test
  void aSceneThatMutesIsFoundOnItsDayAndItsLineRepeatsIt() throws Exception {
    Rehearsed show =
        rehearse(
            HUM
                + SCENES.replace("10s", "90s")
                + HOURS
                + """
                  cues:
                    - {at: '09:00', scene: soft}
                    - {at: '10:41', days: 2027-03-23, scene: off}
                    - {at: '10:42:20', days: 2027-03-23, scene: soft}
                    - {at: '10:17', days: 2027-03-28..2027-03-31, scene: off, over: 2s}
                """);
    assertThat(show.found()).containsExactly("silent 03-28T10:17");
    assertThat(show.findings().get(0).get("days").integer()).isEqualTo(3);
    assertThat(show.cli().out()).contains("Sun 2027-03-28", "in the scene 'off'");
    Path again = folder.resolve("again.wav");
    assertThat(show.repeat(0, again).err()).containsPattern("silent for up to 9[12] s");
    float[] clip = show.clip(1);
    float[] repeated = Sound.read(again, 0).samples;
    assertThat(clip).hasSize(15 * RATE);
    assertThat(new Sound(clip).peak()).isGreaterThan(0.01);
    // The clip has passed the headphones' limiter, which delays it.
    Sound exact = new Sound(Arrays.copyOf(repeated, 2 * RATE));
    assertThat(
            IntStream.range(0, 200)
                .mapToObj(delay -> new Sound(Arrays.copyOfRange(clip, delay, delay + 2 * RATE)))
                .mapToDouble(each -> each.errorAgainst(exact))
                .min()
                .orElseThrow())
        .isLessThan(-50);
  }

  @Test
  void aSeasonThatRaisesTheLevelIsFoundWhenItPassesTheLimit() throws Exception {
    Rehearsed show =
        rehearse(
            HUM.replace("gain: -24dB", "gain: {from: season.show, range: [-36dB, 0dB]}")
                    .replace("{from: wobble, range: [200, 900]}", "1000")
                + HOURS
                + "alerts: {louder: -14LUFS}\n");
    // The gain rises by 3 dB a day, and has reached -13.6 dB at closing time on the 27th.
    Path plain = folder.resolve("it's a show.yaml");
    assertThat(Cli.succeed("render", plain, "--duration", 4, "--set", "/hum/gain=-13.6dB").err())
        .contains("-15.1 LUFS");
    assertThat(show.found()).containsExactly("loud 03-28T10:00");
    assertThat(show.repeat(0, folder.resolve("a.wav")).err()).contains("-12.3 LUFS");
  }

  @ParameterizedTest
  @CsvSource({"off, 'is (frozen|dead)'", "on, 'after \\d\\d restarts'"})
  void aSeasonThatFreezesARuleIsFoundThoughTheSoundGoesOn(String revive, String summary)
      throws Exception {
    String cells =
        """
          cells:
            type: hodgepodge
            width: 24
            height: 24
            rate: 8
            revive: %s
            k1: {from: 'season.show > 0.68', range: [1, 8]}
            k2: {from: 'season.show > 0.68', range: [1, 8]}
        """;
    Rehearsed show = rehearse(HUM + cells.formatted(revive) + SCENES + HOURS);
    assertThat(show.found()).containsExactly("unchanging 03-28T10:00");
    assertThat(show.repeat(0, folder.resolve("a.wav")).err()).containsPattern(summary);
  }

  @Test
  void aSoundThatSticksIsFollowedUpToItsLimit() throws Exception {
    Rehearsed show =
        rehearse(
            HUM
                + "alerts: {unchanged: 3min}\n"
                + HOURS
                + """
                  cues:
                    - {at: '10:10', days: 2027-03-21, send: /hum/frequency 300}
                    - {at: '10:12', days: 2027-03-21, send: /hum/frequency/follow}
                    - {at: '10:30', days: 2027-03-31, send: /hum/frequency 300}
                """);
    assertThat(show.found()).containsExactly("unchanging 03-31T10:30");
    assertThat(show.repeat(0, folder.resolve("a.wav")).err()).contains("unchanged for up to 18");
    assertThat(Sound.read(folder.resolve("a.wav"), 0).samples).hasSize(30 * RATE);
  }

  @Test
  void aViewThatStrobesIsFound() throws Exception {
    Rehearsed show =
        rehearse(
            HUM
                + """
                  beat:  {type: sequence, rate: 2, frames: [[0.5, 0.5], [-1, -1]]}
                  cells: {type: canvas, in: beat, width: 16, height: 9, radius: 20}
                  wall:  {type: view, in: cells, colours: ["#000000", "#ffffff"], blend: off}
                """
                + HOURS
                + "  cues: [{at: '10:33', days: 2027-03-30, send: /beat/rate 12}]\n",
            "--at",
            "2027-03-27");
    assertThat(show.found()).containsExactly("flashing 03-30T10:33");
    assertThat(show.repeat(0, folder.resolve("a.wav")).err()).contains("'wall' flashes up to 6");
  }

  @Test
  void onlyASectionThatSaysSoMayBeSilent() throws IOException {
    String form =
        """
        form:
          soft: {lasts: 2min..4min}
          off:  {lasts: 40s, over: 8s%s}
        """;
    assertThat(rehearse(HUM + SCENES + HOURS + form.formatted(", silent: on"), "--days", 2).found())
        .isEmpty();
    Rehearsed unmeant = rehearse(HUM + SCENES + HOURS + form.formatted(""), "--days", 2);
    assertThat(unmeant.found()).singleElement().asString().startsWith("silent 03-20");
    assertThat(unmeant.cli().out()).contains("in the section 'off'");
  }

  /** A restart would let the morning's cue win over the section, and the rule over a later cue. */
  @Test
  void anExcerptHasWhatWasSetLast() throws IOException {
    assertThat(
            rehearse(
                    HUM
                        + SCENES
                        + HOURS
                        + "  cues: [{at: '09:00', scene: soft},"
                        + " {at: '10:30', days: 2027-03-24, send: /server/section b}]\n"
                        + "form: {a: {lasts: forever}, b: {lasts: 5min, scene: hard, over: 1min}}\n",
                    "--days",
                    5)
                .found())
        .first()
        .isEqualTo("loud 03-24T10:31");
    assertThat(
            rehearse(
                    HUM
                        + SCENES
                        + HOURS
                        + "  cues: [{at: '09:00', days: 2027-03-23, scene: off}]\n"
                        + "when: [{from: crowd, below: 0.1, scene: soft}]\n",
                    "--days",
                    4)
                .found())
        .containsExactly("silent 03-23T10:00");
  }

  @Test
  void aSceneThatACueStoresIsKnownLater() throws IOException {
    String cues =
        """
          cues:
            - {at: '09:00', scene: soft}
            - {at: '10:10', send: /server/store before}
            - {at: '10:20', days: 2027-03-20..2027-03-21, send: [/hum/gain -96, /hum/frequency 300]}
            - {at: '10:20:05', send: /server/scene before}
        """;
    assertThat(rehearse(HUM + SCENES + HOURS + cues, "--days", 2).found()).isEmpty();
  }

  @Test
  void aSectionThatOnlyARuleOfTheCellsReachesIsTriedAndTheRuleNamed() throws Exception {
    Rehearsed show =
        rehearse(
            HUM
                + SCENES
                + HOURS
                + "when: [{from: wobble, above: 5, send: /server/section hard}]\n"
                + "form: {soft: {lasts: forever}, hard: {lasts: 1min}}\n",
            "--days",
            1);
    assertThat(show.found()).singleElement().asString().startsWith("loud 03-20");
    assertThat(show.cli().out()).contains("if a rule jumps to 'hard'");
    assertThat(show.report().get("notes").toString()).contains("send /server/section hard");
    assertThat(show.repeat(0, folder.resolve("a.wav")).err())
        .containsPattern(", -[3-9]\\.\\d LUFS");
  }

  @Test
  void sensorsFollowATableAndRulesWaitForThem() throws Exception {
    String yaml =
        HUM + SCENES + HOURS + "when: [{from: crowd, above: 20, for: 7min, scene: hard}]\n";
    Path table =
        Files.writeString(
            folder.resolve("door.csv"),
            """
            date;time;crowd
            2027-03-21;10:10;35,5
            2027-03-21;10:16;2
            2027-03-24;10:20;21
            """);
    assertThat(rehearse(yaml, "--days", 5).found()).isEmpty();
    Rehearsed show = rehearse(yaml, "--days", 5, "--sensors", table);
    assertThat(show.found()).containsExactly("loud 03-24T10:27");
    assertThat(show.repeat(0, folder.resolve("a.wav")).err())
        .containsPattern(", -[3-9]\\.\\d LUFS");
  }

  @Test
  @SuppressWarnings("try") // the journal is written while it is open
  void sensorsFollowAJournalOnEachDay() throws Exception {
    String yaml = HUM.replace("gain: -24dB", "gain: {from: crowd, range: [-30dB, 0dB]}");
    Path journal = folder.resolve("journal");
    try (Piece piece = Piece.of(yaml);
        AutoCloseable writer = new Journal(journal, piece.engine, null)) {
      piece.at(40 * RATE, "/crowd/set", 0.1).at(42 * RATE, "/crowd/set", 1);
      piece.playUntil(() -> piece.engine.time() > 50 * RATE);
    }
    yaml += HOURS + "alerts: {louder: -14LUFS}\n";
    Rehearsed show = rehearse(yaml, "--days", 2, "--sensors", journal);
    assertThat(show.found()).containsExactly("loud 03-20T10:00");
    assertThat(show.findings().get(0).get("days").integer()).isEqualTo(2);
    Rehearsed whole = whole(yaml, "1min", "--sensors", journal);
    assertThat(whole.findings().get(0).get("at").text()).contains("10:00:42");
    Path sound = folder.resolve("a.wav");
    Cli.succeed(
        "render",
        folder.resolve("it's a show.yaml"),
        "--at",
        "2027-03-20T10:00",
        "--sensors",
        journal,
        "--duration",
        "50s",
        "--last",
        "3s",
        "--out",
        sound);
    assertThat(Sound.read(sound, 0).peak()).as("after its timeout").isBetween(0.01, 0.04);
  }

  @Test
  void whatBuildsUpShowsOnlyWhenAllIsPlayed() throws Exception {
    String yaml =
        HUM + SCENES + HOURS + "when: [{from: wobble, above: -5, for: 150s, scene: off}]\n";
    assertThat(rehearse(yaml, "--days", 1).found()).isEmpty();
    Rehearsed show = whole(yaml, "4min");
    assertThat(show.found()).containsExactly("silent 03-20T10:02");
    assertThat(show.cli().err()).contains("Nothing was sampled", "4 min of opening hours");
    assertThat(show.repeat(0, folder.resolve("a.wav")).err()).contains("silent for up to 1");
    float[] clip = show.clip(1);
    assertThat(new Sound(Arrays.copyOfRange(clip, 0, 9 * RATE)).peak()).isGreaterThan(0.01);
    assertThat(new Sound(Arrays.copyOfRange(clip, 12 * RATE, clip.length)).peak()).isLessThan(1e-3);
  }

  @Test
  void theWholeShowHasARowForEachOpenHourAndNoFindingAtNight() throws IOException {
    Rehearsed show =
        whole(
            HUM + SCENES + "schedule: {zone: UTC, fade: 1, open: '10:00-10:01, 10:59-11:01'}\n",
            "62min");
    assertThat(show.found()).isEmpty();
    List<Json.Value> hours = show.report().get("played").items();
    assertThat(hours).hasSize(2);
    assertThat(hours.get(0).get("seconds").number()).isCloseTo(118, within(1.0));
    assertThat(hours.get(1).get("at").text()).isEqualTo("2027-03-20T11:00:00Z");
  }

  @Test
  void aTakeThatRunsTooLongIsAFindingAndTheRestGoOn() throws IOException {
    Rehearsed show =
        Rehearsed.of(folder, HUM + HOURS, "--days", 2, "--excerpt", "15min", "--timeout", "1ms");
    assertThat(show.found()).containsExactly("slow 03-20T10:00");
    assertThat(show.cli().out()).contains("given up", "on 2 days");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --days 0                          | --days
          --days 2 --duration 1h            | not both
          --duration 1e9                    | ten years
          --whole --excerpt 9               | plays no excerpts
          --excerpt 1                       | --excerpt
          --at tuesday                      | expected a date
          --at 2027-03-22 --days 1          | never open
          --sensors none.csv                | no such file
          """)
  void badFlagsAreRefused(String flags, String why) throws IOException {
    Path patch = Files.writeString(folder.resolve("p.yaml"), HUM + HOURS);
    Cli cli =
        Cli.run(
            Stream.concat(
                    Stream.of("rehearse", patch, "--out", folder.resolve("out")),
                    Stream.of(flags.split(" ")))
                .toArray());
    assertThat(cli.status()).isEqualTo(2);
    assertThat(cli.err()).contains(why);
  }
}
