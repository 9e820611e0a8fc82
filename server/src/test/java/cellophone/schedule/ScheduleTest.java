package cellophone.schedule;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Grid;
import cellophone.api.Values;
import cellophone.control.OscSender;
import cellophone.testing.Cli;
import cellophone.testing.Piece;
import cellophone.testing.Sound;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ScheduleTest {
  private static final String MODULES =
      """
      modules:
        cells: {type: cyclic, rate: 20}
        count: {type: sensor}
        tone:  {type: oscillator, waveform: sine, frequency: 100, gain: -12dB}
        out:   {type: output, in: tone}
      scenes: {noon: {//frequency: 400}, dusk: {/tone/frequency: 50}}
      """;

  @TempDir Path folder;

  private List<String> calendar(String schedule, String at, int days) throws IOException {
    Path patch = Files.writeString(folder.resolve("p.yaml"), MODULES + "schedule: " + schedule);
    return Cli.succeed("check", patch, "--calendar", days, "--at", at).out().lines().toList();
  }

  private Sound render(String schedule, String at) throws Exception {
    Path patch = Files.writeString(folder.resolve("p.yaml"), MODULES + "schedule: " + schedule);
    Cli.succeed(
        "render",
        patch,
        "--duration",
        6,
        "--at",
        at,
        "--out",
        folder.resolve("p.wav"),
        "--bits",
        32);
    return Sound.read(folder.resolve("p.wav"), 0);
  }

  @Test
  void daylightSavingLosesAndRepeatsNothing() throws IOException {
    String schedule =
        "{zone: America/New_York, open: 10:00-16:00, cues: [{at: 02:30, scene: noon}, {at: 01:30, scene: dusk, over: 2min}]}";
    assertThat(calendar(schedule, "2024-03-10", 1))
        .containsExactly(
            "Sun 2024-03-10 00:00:00 -05:00  is closed",
            "Sun 2024-03-10 01:30:00 -05:00  /server/scene dusk 120",
            "Sun 2024-03-10 03:30:00 -04:00  /server/scene noon",
            "Sun 2024-03-10 10:00:00 -04:00  opens",
            "Sun 2024-03-10 16:00:00 -04:00  closes");
    assertThat(calendar(schedule, "2024-11-03", 1))
        .filteredOn(line -> line.contains("dusk"))
        .containsExactly("Sun 2024-11-03 01:30:00 -04:00  /server/scene dusk 120");
  }

  @Test
  void datesCountBeforeWeekdaysAndClosedDaysBeforeBoth() throws IOException {
    String schedule =
        "{zone: utc, closed: [12-24..12-25], open: {2027-12-23: 19:00-22:00, Wed–Sun: [10:00-12:00, 13:00-24:00], sun: 00:00-01:00, tue: closed}}";
    assertThat(calendar(schedule, "2027-12-21", 7))
        .extracting(line -> line.substring(0, 3) + line.substring(14, 20) + line.substring(31))
        .containsExactly(
            "Tue 00:00 is closed",
            "Wed 10:00 opens",
            "Wed 12:00 closes",
            "Wed 13:00 opens",
            "Thu 00:00 closes",
            "Thu 19:00 opens",
            "Thu 22:00 closes",
            "Sun 00:00 opens",
            "Sun 01:00 closes");
  }

  @Test
  void aLateStartFadesInOnTheSceneOfTheHourAndOneAtNightIsSilent() throws Exception {
    String schedule =
        "{open: 06:00-18:00, fade: 4s, cues: [{at: 07:00, scene: noon, over: 1min}, {at: 17:00, scene: dusk}]}";
    Sound morning = render(schedule, "2027-05-01T08:00");
    assertThat(morning.cut(0, 0.1).peak()).isLessThan(0.001);
    assertThat(morning.cut(1.9, 2.1).amplitude(400)).isCloseTo(0.063, within(0.005));
    assertThat(morning.cut(5, 6).amplitude(400)).isCloseTo(0.251, within(0.005));
    assertThat(render(schedule, "2027-05-01T19:00").peak()).isZero();
  }

  @Test
  void fridaysHoursLastIntoSaturday() throws Exception {
    Sound sound = render("{open: {fri: 16:00-01:00}, fade: 1s}", "2027-05-01T00:59:57");
    assertThat(sound.cut(2, 3).peak()).isGreaterThan(0.25);
    assertThat(sound.cut(4.2, 6).peak()).isZero();
    assertThat(sound.click()).isLessThan(-100);
  }

  @Test
  void whileClosedNothingRunsAndThenItGoesOnWhereItWas() {
    try (Piece piece = Piece.of(MODULES + "schedule: {fade: 0.1}")) {
      piece.automate();
      List<Grid> grids = piece.watch("cells", Grid.class);
      piece.play(1).send("/server/open", "no").play(0.5).send("/tone/frequency", 300);
      int made = grids.size();
      assertThat(piece.play(5).engine.isSilenced()).isTrue();
      assertThat(grids).hasSize(made);
      assertThat(piece.send("/server/open", "auto").play(1).sound().cut(7, 7.5).amplitude(300))
          .isCloseTo(0.25, within(0.01));
      assertThat(grids.size() - made).isBetween(18, 21);
      assertThat(grids)
          .extracting(Grid::generation)
          .isEqualTo(LongStream.range(0, grids.size()).boxed().toList());
    }
  }

  @Test
  void aClockThatJumpsPlaysNoBacklogAndLeavesTheTempo() {
    String schedule =
        "schedule: {zone: UTC, open: 10:00-18:00, fade: 0.1, cues: [{at: 09:00, scene: dusk}, {at: 11:00, scene: noon}, {at: 11:55, send: /count/set 1}, {at: 12:00:01, send: /count/set 2}]}";
    try (Piece piece = Piece.of(MODULES + schedule)) {
      Instant[] start = {Instant.EPOCH};
      piece.automate(() -> start[0].plusMillis(piece.engine.time() / 48), null, OscSender.NONE);
      List<Values> counts = piece.watch("count", Values.class);
      List<Grid> grids = piece.watch("cells", Grid.class);
      assertThat(piece.play(1).sound().peak()).isZero();
      start[0] = Instant.parse("2027-05-01T11:59:59Z");
      assertThat(piece.play(2).sound().cut(2, 3).amplitude(400)).isGreaterThan(0.2);
      start[0] = start[0].minusSeconds(600);
      piece.play(1);
      start[0] = start[0].plusSeconds(597);
      piece.play(2);
      assertThat(counts).extracting(frame -> frame.get(0)).containsExactly(0.0, 2.0);
      assertThat(grids).extracting(Grid::span).containsOnly(2400);
      start[0] = start[0].minus(Duration.ofHours(2).plusMinutes(10));
      assertThat(piece.play(1).engine.openness()).as("at 09:50").isZero();
    }
  }
}
