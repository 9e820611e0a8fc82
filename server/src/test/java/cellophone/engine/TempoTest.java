package cellophone.engine;

import static cellophone.testing.Ticks.onsets;
import static cellophone.testing.Ticks.times;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Beats;
import cellophone.api.Grid;
import cellophone.api.Notes;
import cellophone.api.Tempo;
import cellophone.api.Values;
import cellophone.control.Message;
import cellophone.patch.PortRef;
import cellophone.testing.Piece;
import cellophone.testing.Ticks;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The tempo map, and the clocks that keep to it. At 120 bpm a beat is 24,000 samples. */
class TempoTest {
  private static final int RATE = Piece.RATE;

  @Test
  void ticksInBeatsFollowAChangeOfTempoFromItsSample() {
    try (Piece piece = Piece.of(Ticks.patch("120", "1/2 beat"))) {
      List<Notes> notes = piece.watch("beat", Notes.class);
      piece.at(30_000, "/server/tempo", 60).play(2);
      assertThat(onsets(notes)).containsExactly(0L, 12_000L, 24_000L, 42_000L, 66_000L, 90_000L);
    }
  }

  /** A ramp from one tempo to another, in closed form. Its length is in seconds, or in beats. */
  private record IdealRamp(double start, double from, double to, double length, boolean inBeats) {
    double seconds() {
      return inBeats ? 60 * length * Math.log(to / from) / (to - from) : length;
    }

    double beatsAfter(double elapsed) {
      double t = Math.min(elapsed, seconds());
      double during =
          inBeats
              ? from * length / (to - from) * Math.expm1((to - from) * t / (60 * length))
              : (from * t + (to - from) * t * t / (2 * length)) / 60;
      return during + (elapsed - t) * to / 60;
    }
  }

  private static double idealBeat(List<IdealRamp> ramps, double seconds) {
    double beat = Math.min(seconds, ramps.get(0).start) * ramps.get(0).from / 60;
    for (int i = 0; i < ramps.size() && seconds > ramps.get(i).start; i++) {
      double end = i + 1 < ramps.size() ? Math.min(seconds, ramps.get(i + 1).start) : seconds;
      beat += ramps.get(i).beatsAfter(end - ramps.get(i).start);
    }
    return beat;
  }

  @Test
  void afterAnHourWithRampsEveryNoteIsWithinOneSampleOfItsBeat() {
    Random random = new Random(97);
    List<IdealRamp> ramps = new ArrayList<>();
    List<Long> notes = new ArrayList<>();
    try (Piece piece = Piece.of("audio: {channels: 1}\n" + Ticks.patch("97", "1/4 beat"))) {
      double bpm = 97;
      for (int i = 0; i < 34; i++) {
        long start = (100L * i + 20) * RATE + random.nextInt(RATE);
        double to = i % 2 == 1 ? 97 : 50 + random.nextInt(130) + 0.5;
        boolean inBeats = i % 3 == 0;
        int length = 4 + random.nextInt(40);
        ramps.add(new IdealRamp((double) start / RATE, bpm, to, length, inBeats));
        piece.at(start, "/server/tempo/ramp", to, length + (inBeats ? " beats" : "s"));
        bpm = to;
      }
      piece
          .engine
          .taps()
          .attach(new PortRef("beat", "out"), shape -> frame -> notes.add(frame.time()));
      while (piece.engine.time() < 3600L * RATE) {
        piece.engine.next();
      }
    }
    assertThat(notes.size()).isEqualTo((int) (4 * idealBeat(ramps, 3600)) + 1);
    for (int i = 0; i < notes.size(); i++) {
      assertThat(i / 4.0)
          .as("note %d", i)
          .isBetween(
              idealBeat(ramps, (notes.get(i) - 1.0) / RATE),
              idealBeat(ramps, (notes.get(i) + 1.0) / RATE));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "2/beat, 12000",
    "1/4 beat, 6000",
    "3/bar, 24000",
    "0.5 bars, 36000",
    "= 6 / 4 beats, 36000",
    "= (1 + 2)/beat, 8000",
    "120bpm, 24000"
  })
  void aRateTakesEitherForm(String rate, long period) {
    String yaml =
        "tempo: {beats: 3}\nmodules: {dice: {type: logistic, rate: '%s'}}".formatted(rate);
    assertThat(times(Piece.frames(yaml, "dice", Values.class, 3)))
        .containsExactly(0L, period, 2 * period);
  }

  @Test
  void aRateInBpmStaysFixed() {
    try (Piece piece = Piece.of("tempo: 60\nmodules: {dice: {type: logistic, rate: 120bpm}}")) {
      List<Values> frames = piece.watch("dice", Values.class);
      piece.send("/server/tempo", 200).play(1.2);
      assertThat(times(frames)).containsExactly(0L, 24_000L, 48_000L);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "1/4 beat, 0 7200 12000 19200",
    "1/8 beat, 0 3600 7200 9600",
    "1/2 beat, 0 12000 24000 36000",
    "1/3 beat, 0 8000 16000 24000"
  })
  void swingDelaysEverySecondSixteenthAndNoTriplet(String tick, String expected) {
    assertThat(onsets(Piece.frames(Ticks.patch("{swing: 60%}", tick), "beat", Notes.class, 4)))
        .map(String::valueOf)
        .containsExactly(expected.split(" ", -1));
  }

  @Test
  void noChangeOfTempoSwingOrPhaseLosesOrDoublesANote() {
    Random random = new Random(5);
    try (Piece piece = Piece.of(Ticks.patch("120", "1/4 beat"))) {
      List<Notes> notes = piece.watch("beat", Notes.class);
      for (int i = 0; i < 400; i++) {
        Tempo tempo = piece.engine.tempo().at(piece.engine.time() + 3072);
        // Half of them land on or beside the sample of a note.
        long line = tempo.nextLine(new Beats(4, Beats.Form.PER_BEAT), piece.engine.time() + 3100);
        long at = line + (random.nextBoolean() ? random.nextInt(3) - 1 : random.nextInt(1000));
        int bpm = 60 + random.nextInt(400);
        switch (i % 3) {
          case 0 -> piece.at(at, "/server/tempo", bpm);
          case 1 -> piece.at(at, "/server/swing", 0.3 + 0.45 * random.nextDouble());
          default ->
              piece.at(
                  at,
                  "/server/sync",
                  tempo.beatAt(at) + 0.2 * random.nextDouble() - 0.1,
                  (double) at,
                  bpm);
        }
        piece.playUntil(() -> piece.engine.time() > at);
      }
      piece.send("/server/swing", 0.5).play(2);
      long end = piece.engine.time();
      Tempo last = piece.engine.tempo().at(end);
      assertThat(last.jumps()).isZero();
      assertThat(onsets(notes).stream().filter(time -> time < end).count())
          .isEqualTo((long) (4 * last.beatAt(end)) + 1);
    }
  }

  @Test
  void anotherClockIsCaughtUpWithOrJumpedToButNeverGoneBackFor() {
    try (Piece piece = Piece.of(Ticks.patch("120", "1 beat"))) {
      List<Notes> notes = piece.watch("beat", Notes.class);
      piece.at(30_000, "/server/sync", 1.0, 25_000.0, 120);
      // A beat and a half behind, so it goes two and a half ahead.
      piece.at(80_000, "/server/sync", 2.0, 85_000.0, 120).play(2.5);
      assertThat(onsets(notes)).containsExactly(0L, 24_000L, 49_000L, 73_000L, 85_000L, 109_000L);
      assertThat(piece.engine.tempo().at(85_000).beatAt(85_000)).isCloseTo(6, within(1e-6));
    }
  }

  @Test
  void aStopEndsTheNotesAndAStartPlaysThePatternFromItsBeginning() {
    String yaml =
        Ticks.patch("120", "1 beat")
            + "  key: {type: sequence, frames: [C4, E4, G4], rate: 1/beat}";
    try (Piece piece = Piece.of(yaml)) {
      List<Notes> notes = piece.watch("beat", Notes.class);
      List<Values> keys = piece.watch("key", Values.class);
      piece.at(30_000, "/server/playing", 0);
      piece.handle(70_000, Message.of("/server/position", 0), Message.of("/server/playing", 1));
      piece.play(2);
      assertThat(times(notes)).containsExactly(0L, 24_000L, 30_000L, 70_000L, 94_000L);
      assertThat(onsets(notes)).doesNotContain(30_000L);
      assertThat(keys).map(frame -> frame.get(0)).containsExactly(60.0, 64.0, 60.0, 64.0);
    }
  }

  @Test
  void aNewMeterBeginsWithTheNextBar() {
    try (Piece piece = Piece.of(Ticks.patch("120", "1 bar"))) {
      List<Notes> notes = piece.watch("beat", Notes.class);
      piece.at(80_000, "/server/beats", 3).play(5.2);
      assertThat(onsets(notes)).containsExactly(0L, 96_000L, 168_000L, 240_000L);
    }
  }

  @Test
  void aModuleThatComesLaterFallsOnTheGridAndInItsPlace() {
    String yaml = Ticks.patch("120", "1 beat");
    try (Piece piece = Piece.of(yaml)) {
      List<Notes> notes = piece.watch("beat", Notes.class);
      piece.at(12_000, "/server/tempo", 60).play(1);
      // With another seed every module is built anew, and also the one that keeps the tempo.
      piece.swap(
          Piece.patch(
              "seed: 2\n" + yaml + "  key: {type: sequence, frames: [1, 2, 3, 4], rate: 1/beat}"),
          50_000);
      List<Values> keys = piece.watch("key", Values.class);
      piece.play(2);
      assertThat(onsets(notes)).containsExactly(0L, 36_000L, 84_000L, 132_000L);
      assertThat(keys)
          .map(frame -> frame.time() + ": " + frame.get(0))
          .containsExactly("84000: 3.0", "132000: 4.0");
    }
  }

  @Test
  void aSweepGetsItsNextGenerationOnItsFirstColumnThoughTheTempoHasChanged() {
    try (Piece piece = Piece.of(Ticks.patch("120", "1/4 beat"))) {
      List<Grid> grids = piece.watch("row", Grid.class);
      piece.at(21_000, "/server/tempo", 240).play(0.5);
      assertThat(times(grids)).containsExactly(0L, 22_500L);
    }
  }

  @Test
  void anLfoInBeatsKeepsItsPhaseOnTheGrid() {
    try (Piece piece =
        Piece.of("modules: {wave: {type: lfo, waveform: saw, frequency: 1/bar, rate: 1/beat}}")) {
      List<Values> frames = piece.watch("wave", Values.class);
      piece.send("/server/tempo/ramp", 333, 2).play(5);
      assertThat(frames).hasSizeGreaterThan(16);
      for (int i = 0; i < frames.size(); i++) {
        assertThat(frames.get(i).get(0)).isCloseTo(i % 4 / 4.0, within(1e-4));
      }
    }
  }

  @Test
  void theMetronomeCountsWholeBeatsAndClicksHigherOnTheBar() {
    try (Piece piece =
        Piece.of("tempo: {beats: 3}\nmodules: {count: {type: metronome, pulses: 2}}")) {
      List<Values> frames = piece.watch("count", Values.class);
      List<Notes> clicks = piece.watch("count.clicks", Notes.class);
      piece.at(24_000, "/server/tempo", 240).play(1.05);
      assertThat(onsets(clicks)).containsExactly(0L, 24_000L, 36_000L, 48_000L);
      assertThat(Ticks.pitches(clicks)).containsExactly(88, 81, 81, 88);
      assertThat(frames.get(3).array()).containsExactly(1.5, 0.5, 0.5, 0.5, 240);
      assertThat(frames.get(6).array()).containsExactly(3, 1, 0, 0, 240);
    }
  }

  @Test
  void aKeyFromASequenceOfNoteNamesIsInForceForItsBarsFirstNote() {
    String yaml =
        Ticks.patch("97", "1 beat, tonic: {from: key, glide: off}")
            + "  key: {type: sequence, frames: [C4, D4, Db4], rate: 1 bar}";
    try (Piece piece = Piece.of(yaml)) {
      List<Notes> notes = piece.watch("beat", Notes.class);
      piece.send("/server/tempo/ramp", 400, "2 bars").playUntil(() -> onsets(notes).size() > 8);
      assertThat(Ticks.pitches(notes)).startsWith(48, 48, 48, 48, 50, 50, 50, 50, 49);
    }
  }

  @Test
  void theTempoFollowsAModuleAndTakesTaps() {
    String yaml =
        Ticks.patch("{bpm: {from: pace, range: [60, 180]}}", "1 beat")
            + "  pace: {type: sensor, rest: 0.25, timeout: 0}";
    try (Piece piece = Piece.of(yaml)) {
      assertThat(piece.play(0.2).ask("/server/tempo")).isEqualTo(90f);
      // The third tap bounces, and the fifth comes after a pause.
      for (long tap : new long[] {20_000, 40_100, 60_000, 60_500, 130_000}) {
        piece.at(tap, "/server/tap");
      }
      assertThat(piece.play(3).ask("/server/tempo")).isEqualTo(144f);
      assertThat(piece.send("/server/tempo/follow").play(0.2).ask("/server/tempo")).isEqualTo(90f);
    }
  }

  @Test
  void aSoundOfAModuleThatKnowsNoBeatsChangesOnTheTemposSample() {
    String yaml =
        "modules: {tone: {type: oscillator, frequency: %s}, out: {type: output, in: tone}}";
    try (Piece inBeats =
            new Piece(Piece.patch(yaml.formatted("100/beat")), Engine.Options.offline(2));
        Piece inHertz = Piece.of(yaml.formatted("200Hz"))) {
      inBeats.at(10_001, "/server/tempo", 180).play(0.5);
      inHertz.at(10_001, "/tone/frequency", 300).play(0.5);
      assertThat(inBeats.sound().firstDifference(inHertz.sound())).isEqualTo(-1);
    }
  }

  @Test
  void soDoesOneInAVoiceAndANoteInBeatsEndsByTheNewTempo() {
    String yaml =
        "modules: {bell: {type: voices, release: 1ms, modules: {tone: {type: oscillator, frequency: %s}}}, out: {type: output, in: bell}}";
    try (Piece inBeats = Piece.of(yaml.formatted("100/beat"));
        Piece inHertz = Piece.of(yaml.formatted("200Hz"))) {
      inBeats
          .at(4000, "/bell/note", 60, 100, "1/4", "bar")
          .at(10_000, "/server/tempo", 180)
          .play(0.8);
      inHertz
          .at(4000, "/bell/note", 60, 100, 0.375)
          .at(10_000, "/bell/tone/frequency", 300)
          .play(0.8);
      assertThat(inBeats.sound().cut(0.1, 0.4).level()).isGreaterThan(-40);
      assertThat(inBeats.sound().firstDifference(inHertz.sound())).isEqualTo(-1);
    }
  }

  @Test
  void aFollowerWithARangeInBeatsStepsFromGridToGrid() {
    String yaml =
        Ticks.patch("120", "{from: pace, range: [1/2 beat, 1/4 bar], glide: off}")
            + "  pace: {type: sequence, frames: [0, 1], rate: 2 beats}";
    try (Piece piece = Piece.of(yaml)) {
      List<Notes> notes = piece.watch("beat", Notes.class);
      piece.at(48_000, "/server/tempo", 60).play(3.7);
      assertThat(onsets(notes))
          .containsExactly(0L, 12_000L, 24_000L, 36_000L, 48_000L, 96_000L, 144_000L, 168_000L);
    }
  }
}
