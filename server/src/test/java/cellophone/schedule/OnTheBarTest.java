package cellophone.schedule;

import static cellophone.testing.Ticks.onsets;
import static cellophone.testing.Ticks.pitches;
import static cellophone.testing.Ticks.times;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.Grid;
import cellophone.api.Notes;
import cellophone.api.Values;
import cellophone.engine.CommandBatch;
import cellophone.engine.CommandFeed;
import cellophone.engine.Engine;
import cellophone.engine.Snapshot;
import cellophone.patch.Patch;
import cellophone.state.SavedState;
import cellophone.testing.Piece;
import cellophone.testing.Ticks;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Rules and messages that wait for a beat or a bar. At 120 bpm a bar is 96,000 samples. */
class OnTheBarTest {
  private static final String MODULES =
      Ticks.patch("120", "1 beat")
          + """
            door:  {type: sensor, timeout: 0}
            count: {type: logistic, rate: 0}
            tone:  {type: oscillator, waveform: square, frequency: 1, gain: -96dB}
            out:   {type: output, in: tone}
          scenes: {up: {/beat/tonic: D, /tone/gain: -6dB}}
          """;

  private final List<Long> sent = new ArrayList<>();

  private Piece withRules(Piece piece) {
    return piece.automate((to, message, sample, then) -> sent.add(sample));
  }

  private Piece play(String rules) {
    return withRules(Piece.of(MODULES + "when: " + rules));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{from: door, above: 0.5, scene: up, on: bar}",
        "{from: door, above: 0.5, send: /server/on bar /server/scene up}",
        "{from: door, above: 0.5, send: [/beat/tonic D, /server/tempo 31], on: bar}",
        "{from: door, above: 0.5, send: [/beat/tonic D, /door/count 2], on: bar}",
        "{every: 1 bar, scene: up}",
        "{every: 3 beats, scene: up, on: bar}"
      })
  void aKeyChangeOnTheBarIsInForceForItsFirstNoteThroughARamp(String rule) {
    try (Piece piece = play(rule)) {
      List<Notes> notes = piece.watch("beat", Notes.class);
      piece.at(9000, "/door/set", 1).at(20_000, "/server/tempo/ramp", 200, 3);
      piece.playUntil(() -> onsets(notes).size() == 5);
      int first = pitches(notes).get(0);
      assertThat(pitches(notes)).containsExactly(first, first, first, first, first + 2);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void bothStagesLandOnTheSampleOfTheNote(int threads) {
    try (Piece held = new Piece(Piece.patch(MODULES), Engine.Options.offline(threads));
        Piece timed = Piece.of(MODULES)) {
      List<Notes> notes = held.watch("beat", Notes.class);
      held.play(0.01)
          .send("/server/on", "bar", "/tone/gain", -6)
          .send("/server/on", "bar", "/count/step");
      List<Values> steps = held.watch("count", Values.class);
      assertThat(held.ask("/tone/gain")).isEqualTo(-96f);
      held.send("/server/tempo/ramp", 170, 2).play(2);
      assertThat(times(steps)).containsExactly(onsets(notes).get(4));
      timed.at(onsets(notes).get(4), "/tone/gain", -6).play(0.01).play(2);
      assertThat(held.sound().level()).isGreaterThan(-40);
      assertThat(held.sound().firstDifference(timed.sound())).isEqualTo(-1);
    }
  }

  @Test
  void aBarThatIsTooNearIsPassedOver() {
    try (Piece piece = play("{from: door, above: 0.5, send: /count/step, on: bar}").play(0.01)) {
      List<Values> steps = piece.watch("count", Values.class);
      piece.at(94_000, "/door/set", 1).play(4.1);
      assertThat(times(steps)).containsExactly(192_000L);
    }
  }

  @Test
  void aResetOnTheBarTakesThePlaceOfTheSweepsStep() {
    try (Piece piece = play("{every: 2 bars, send: /row/reset}")) {
      List<Grid> grids = piece.watch("row", Grid.class);
      piece.play(6.1);
      assertThat(grids)
          .map(grid -> grid.time() + ": " + grid.generation())
          .containsExactly("0: 0", "96000: 1", "192000: 0", "288000: 1");
    }
  }

  @Test
  void aChangeOfShapeComesJustBeforeItsBar() {
    try (Piece piece = Piece.of(MODULES)) {
      List<Grid> grids = piece.watch("row", Grid.class);
      piece.play(0.3).send("/server/on", "bar", "/row/width", 8).play(2);
      assertThat(grids)
          .filteredOn(grid -> grid.width() == 8)
          .first()
          .matches(grid -> grid.time() > 92_000 && grid.time() < 96_000);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "every: 1 bar | 96000",
        "every: 1 beat | 24000 48000 72000 96000 144000 192000",
        "every: 1.5s | 72000 144000",
        "every: 1 beat, rest: 2 beats | 24000 72000 144000",
        "every: 1 beat, from: door, above: 0.5 | 72000 96000 144000 192000",
        "from: door, above: 0.5, on: beat | 72000",
        "from: door, above: 0.5, for: 1 bar | 196096"
      })
  void itActsAt(String rule, String samples) {
    try (Piece piece = play("{" + rule + ", send: /x, to: 9}")) {
      piece.at(50_000, "/door/set", 1).at(96_000, "/server/tempo", 60).play(4.2);
      assertThat(sent).map(String::valueOf).containsExactly(samples.split(" ", -1));
    }
  }

  @Test
  void aPeriodShorterThanTheLookaheadLosesNoFiring() {
    try (Piece piece = play("{every: 1/16 beat, send: /count/step}").play(0.01)) {
      List<Values> steps = piece.watch("count", Values.class);
      piece.play(1);
      assertThat(times(steps))
          .startsWith(LongStream.range(3, 32).mapToObj(n -> 1500 * n).toArray(Long[]::new));
    }
  }

  @Test
  void aJumpBringsNeitherABurstNorAWait() {
    try (Piece piece = play("{every: 1 beat, send: /x, to: 9}")) {
      piece.at(30_000, "/server/position", 1000.5).at(50_000, "/server/position", 0.5).play(1.5);
      assertThat(sent).containsExactly(24_000L, 42_000L, 62_000L);
    }
  }

  @Test
  void aCueWaitsForTheBar() {
    Instant start = Instant.parse("2027-03-02T09:59:59.500Z");
    try (Piece piece =
        Piece.of(
            MODULES
                + "schedule: {zone: UTC, cues: [{at: '10:00', days: mon-sun, on: bar, send: /count/step}]}")) {
      piece.automateFrom(start);
      List<Values> steps = piece.play(0.01).watch("count", Values.class);
      piece.play(2.1);
      assertThat(times(steps)).containsExactly(96_000L);
    }
  }

  @Test
  void aWrongMessageIsRefusedAtOnce() {
    try (Piece piece = Piece.of(MODULES)) {
      assertThat(piece.refuses("/server/on", "bar")).contains("and then a message");
      assertThat(piece.refuses("/server/on", "week", "/count/step")).contains("one of beat, bar");
      assertThat(piece.refuses("/server/on", "bar", "/count/stop")).contains("did you mean 'step'");
      assertThat(piece.refuses("/server/on", "bar", "/server/on", "bar", "/count/step"))
          .contains("only once");
      assertThat(piece.refuses("/server/on", "bar", "/server/store", "x"))
          .contains("only a change");
      assertThat(piece.refuses("/server/on", "bar", "/server/reload")).contains("only a change");
      assertThat(piece.refuses("/server/on", "bar", "/tone/gain")).contains("only a change");
    }
  }

  @Test
  void messagesThatPileUpWhileTheBeatIsStoppedLeaveRoomToStartIt() {
    try (Piece piece = Piece.of(MODULES).send("/server/playing", 0).play(0.2)) {
      while (!piece.engine.scheduler().isHalfFull()) {
        piece.send("/server/on", "beat", "/tone/gain", -6);
      }
      assertThat(piece.play(1).refuses("/server/on", "beat", "/tone/gain", -3)).contains("stopped");
      assertThat(piece.ask("/tone/gain")).isEqualTo(-96f);
      assertThat(piece.send("/server/playing", 1).play(1).ask("/tone/gain")).isEqualTo(-6f);
    }
  }

  @Test
  void aPieceThatResumesAtAnyBlockGoesOnTheSame() throws Exception {
    Patch patch =
        Piece.patch(
            Ticks.patch("{bpm: 400, swing: 58%}", "1/4 beat")
                + """
                  wave:  {type: lfo, frequency: 3.1, rate: 3/beat}
                when:
                  - {every: 3 beats, send: "/beat/tonic {floor(12 * wave)}"}
                  - {every: 2 bars, send: "/server/tempo/ramp {300 + 200 * wave} 5 beats"}
                  - {from: wave, above: 0.7, for: 1/8 beat, rest: 1 bar, on: beat, send: /row/reset}
                  - {from: wave, below: 0.2, send: /server/on bar /beat/tick/ramp 1/3 beat 1 beat}
                """);
    for (long at = 90 * 256; at < 450 * 256; at += 13 * 256) {
      try (Piece whole = withRules(new Piece(patch, Engine.Options.offline(1)));
          Piece resumed = withRules(new Piece(patch, Engine.Options.offline(1).from(at)));
          CommandFeed feed = whole.engine.scheduler().openFeed(batch -> true)) {
        whole.send("/server/on", "bar", "/server/beats", 3);
        Snapshot snapshot = whole.snapshot(at);
        List<CommandBatch> batches =
            Stream.generate(feed::poll).takeWhile(Objects::nonNull).toList();
        SavedState.of(Instant.EPOCH, patch, whole.controller.scenes(), batches, snapshot)
            .resume(resumed.engine, resumed.controller);
        for (long later : new long[] {at + 32 * 256, at + 300 * 256}) {
          Map<String, ByteBuffer> expected = whole.snapshot(later).parts();
          Map<String, ByteBuffer> actual = resumed.snapshot(later).parts();
          assertThat(expected.keySet())
              .as("from %d", at)
              // Each start says anew that the gallery is open.
              .filteredOn(part -> !part.endsWith("doors"))
              .filteredOn(part -> !expected.get(part).equals(actual.get(part)))
              .isEmpty();
        }
      }
    }
  }
}
