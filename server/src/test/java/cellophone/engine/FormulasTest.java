package cellophone.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Audio;
import cellophone.api.Values;
import cellophone.patch.BadPatch;
import cellophone.patch.Catalog;
import cellophone.patch.Patch;
import cellophone.patch.TempoModule;
import cellophone.testing.Piece;
import cellophone.testing.Probe;
import cellophone.testing.Sound;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Live formulas, and followers without a glide, in a playing piece. */
class FormulasTest {
  private static final String DOOR = "  door: {type: sensor, rest: [0.25, 0.5], timeout: 0}\n";

  /** The module {@code probe} sounds its level, sample for sample. */
  private static Piece probed(String modules) {
    return Piece.of(
        "modules:\n" + modules + DOOR + "  out: {type: output, in: probe}\n", Probe.STEADY);
  }

  /** What the module gives, before the master's delay and limiter. */
  private static float[] listen(Piece piece, String module, double seconds) {
    float[] samples = new float[(int) (seconds * Piece.RATE) + 512];
    piece
        .engine
        .taps()
        .attach(
            Piece.source(piece.engine.patch(), module),
            shape ->
                frame -> {
                  float[] block = ((Audio) frame).channel(0);
                  System.arraycopy(block, 0, samples, (int) frame.time(), block.length);
                });
    piece.play(seconds);
    return Arrays.copyOf(samples, (int) (seconds * Piece.RATE));
  }

  /** With the same module types, so that what is unchanged plays on. */
  private static List<Integer> changes(float[] samples) {
    return IntStream.range(1, samples.length)
        .filter(i -> samples[i] != samples[i - 1])
        .boxed()
        .toList();
  }

  @Test
  void aFormulaIsWorkedOutOnceOnTheSampleOfEachFrameOfAnySource() {
    try (Piece piece =
        Piece.of(
            """
            modules:
              twice: {type: formula, of: 2 * both.y}
              both:  {type: formula, of: [slow, "slow + 10 * fast.raw"]}
              slow:  {type: lfo, waveform: saw, frequency: 1, rate: 4}
              fast:  {type: lfo, waveform: square, frequency: 2, rate: 6}
            """)) {
      List<Values> frames = piece.watch("twice", Values.class);
      piece.play(0.6);
      assertThat(frames.subList(0, 5).stream().map(frame -> frame.time() + ":" + frame.get(0)))
          .containsExactly("0:20.0", "8000:20.0", "12000:20.5", "16000:-19.5", "24000:21.0");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "sum(tiles) | 12",
        "mean(tiles, 3) | 3",
        "max(tiles.out) + min(tiles, door.y) | 6.5",
        "max(tiles.1) + max(tiles + 0) + sum((tiles)) | 4",
        "tiles * Door.X | 0.25",
        "2-1 | 7",
        "2-1 * 2 - 1 | 13",
        "A4 + A3 | 60",
        "named.high - named.0 | 4"
      })
  void namesAreThoseThatFromTakes(String formula, double expected) {
    String yaml =
        """
        modules:
          tiles: {type: sensor, rest: [1, 2, 3, 6]}
          2-1:   {type: sensor, rest: 7}
          a4:    {type: sensor, rest: 3}
          named: {type: formula, of: {low: 1, High: 5}}
          f:     {type: formula, of: "%s"}
        """;
    assertThat(Piece.values(yaml.formatted(formula) + DOOR, "f", 1)[0]).containsExactly(expected);
  }

  @Test
  void aFollowerOfAFormulaMovesExactlyAsOneOfItsSource() {
    String yaml =
        """
        modules:
          wave: {type: lfo, frequency: 3, rate: 37}
          tone: {type: oscillator, frequency: {from: "%s", range: [200, 400], smooth: 20ms}}
          out:  {type: output, in: tone}
        """;
    Sound plain = Piece.sound(yaml.formatted("wave"), 0.5);
    assertThat(Piece.sound(yaml.formatted("wave * 1"), 0.5).firstDifference(plain)).isEqualTo(-1);
    assertThat(Piece.sound(yaml.formatted("wave / 2"), 0.5).firstDifference(plain)).isPositive();
  }

  @ParameterizedTest
  @ValueSource(strings = {"door", "door * 1", "same"})
  void withoutAGlideASoundJumpsOnTheSampleOfItsSource(String from) {
    try (Piece piece =
        probed(
            "  probe: {type: steady, level: {from: %s, glide: off}}\n".formatted(from)
                + "  same: {type: formula, of: door}\n")) {
      piece.at(10_007, "/door/set", 0.75).at(10_100, "/door/set", 0.5);
      piece.at(12_000, "/probe/level", 0.1).at(13_000, "/door/set", 0.9);
      float[] samples = listen(piece.at(14_000, "/probe/level/follow"), "probe", 0.4);
      assertThat(changes(samples)).containsExactly(10_007, 10_100, 12_000, 14_080);
      assertThat(new float[] {samples[0], samples[10_007], samples[14_080]})
          .containsExactly(0.25f, 0.75f, 0.9f);
    }
  }

  @Test
  void withoutAGlideAModuleSeesItsSourcesFrameOfTheSameSampleWhereverThatIsWritten() {
    String yaml =
        """
        modules:
          seen: {type: mirror, pitch: {from: steps, glide: off}}
          steps: {type: sequence, rate: 100, frames: [[10], [20], [30]]}
        """;
    assertThat(Piece.frames(Piece.patch(yaml, Probe.MIRROR), "seen", Values.class, 4))
        .map(frame -> frame.time() + ":" + frame.get(0))
        .containsExactly("0:10.0", "480:20.0", "960:30.0", "1440:10.0");
  }

  @Test
  void inALoopEachFormulaAndFollowerIsOneBlockBehind() {
    String yaml =
        """
        modules:
          count: {type: formula, of: count + 1}
          seen:  {type: mirror, pitch: {from: seen.0 + 1, glide: off}}
        """;
    Patch patch = Piece.patch(yaml, Probe.MIRROR);
    assertThat(Piece.frames(patch, "count", Values.class, 3))
        .map(frame -> frame.time() + ":" + frame.get(0))
        .containsExactly("0:1.0", "256:2.0", "512:3.0");
    assertThat(Piece.frames(patch, "seen", Values.class, 3))
        .map(frame -> frame.time() + ":" + frame.get(0))
        .containsExactly("0:100.0", "256:101.0", "512:102.0");
  }

  @Test
  void aFormulaOfManyFastSourcesHoldsNoneOfThemUp() {
    String waves =
        IntStream.range(0, 20)
            .mapToObj(i -> "  w%d: {type: lfo, rate: %d}\n".formatted(i, 1000 - 7 * i))
            .collect(Collectors.joining());
    String all = IntStream.range(0, 20).mapToObj(i -> "w" + i).collect(Collectors.joining(", "));
    String reader = "  tone: {type: oscillator, gain: {from: 'mean(%s)'}}\n".formatted(all);
    assertThat(Piece.frames("modules:\n" + waves + reader, "w3", Values.class, 500))
        .map(Values::time)
        .isEqualTo(
            Piece.frames("modules:\n" + waves, "w3", Values.class, 500).stream()
                .map(Values::time)
                .toList());
  }

  @Test
  void aReaderStepsARestingSourceOnceThroughADiamondOfFormulas() {
    String diamond =
        IntStream.range(0, 40)
            .mapToObj(
                i ->
                    "  a%2$d: {type: formula, of: 'mean(a%1$d, b%1$d)'}\n  b%2$d: {type: formula, of: 'max(a%1$d, b%1$d)'}\n"
                        .formatted(i, i + 1))
            .collect(Collectors.joining());
    Probe asker =
        new Probe(
            "asker",
            setup -> {
              LongConsumer step = setup.stepper(setup.input("in", Values.class, ""));
              return tick -> step.accept(tick.time() + 1000);
            });
    String ends =
        """
        modules:
          a0:  {type: sequence, rate: 0, frames: [[1], [2], [3]]}
          b0:  {type: formula, of: a0}
          ask: {type: asker, in: a40}
        """;
    assertThat(Piece.frames(Piece.patch(ends + diamond, asker), "a40", Values.class, 3))
        .map(frame -> frame.time() + ":" + frame.get(0))
        .containsExactly("0:1.0", "1000:2.0", "2000:3.0");
  }

  @Test
  void aFormulaKeepsReadingWhenItsSourceIsRebuiltOrMovesToTheAudioStage() throws BadPatch {
    String yaml =
        "modules:\n  f: {type: formula, of: source + 1}\n  tone: {type: steady}\n  source: %s";
    try (Piece piece = Piece.of(yaml.formatted("{type: sensor, rest: 5}"), Probe.STEADY)) {
      List<Values> frames = piece.watch("f", Values.class);
      for (String source :
          List.of("{type: formula, of: 7}", "{type: level, in: tone}", "{type: sensor, rest: 2}")) {
        piece.play(0.1).swap(piece.reread(yaml.formatted(source)), 0).play(0.2);
      }
      piece.send("/source/set", 3).play(0.2);
      assertThat(frames.stream().map(frame -> frame.get(0)).distinct())
          .containsExactly(6.0, 8.0, 1.0, 3.0, 4.0);
    }
  }

  @Test
  void aResultThatIsNotFiniteKeepsTheLastAndIsReportedOnce() {
    try (Piece piece = Piece.of("modules:\n  f: {type: formula, of: [1 / door, door]}\n" + DOOR)) {
      List<Values> frames = piece.watch("f", Values.class);
      for (double value : new double[] {0, 2, 0}) {
        piece.send("/door/set", value).play(0.1);
      }
      assertThat(Piece.arrays(frames))
          .isDeepEqualTo(new double[][] {{4, 0.25}, {4, 0}, {0.5, 2}, {0.5, 0}});
      assertThat(piece.engine.health().recoveries().values()).containsExactly(1L);
      assertThat(piece.engine.health().allFaults()).isEmpty();
    }
  }

  @Test
  void aFormulaPassesOnTheMarkOfASourceAtRest() {
    try (Piece piece =
        Piece.of(
            """
            modules:
              door:  {type: sensor, timeout: 0.2}
              half:  {type: formula, of: door / 2}
            """)) {
      List<Values> frames = piece.watch("half", Values.class);
      piece.send("/door/set", 1).play(0.5);
      assertThat(frames).map(Values::settled).containsExactly(true, false, true);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "note.pitch / 100 | 0.6 | 0.72",
        "scaled | 0.6 | 0.72",
        "note.pitch / 100 * sum(door) | 0.45 | 0.54",
        "scaled * door.y | 0.3 | 0.36",
        "door + door.y | 0.75 | 0.75"
      })
  void inAVoiceAFormulaIsRightFromTheFirstSampleOfEachNote(String from, float one, float other) {
    String voices =
        """
          probe:
            type: voices
            count: 1
            release: 10ms
            modules:
              inner:  {type: steady, level: %s}
              scaled: {type: formula, of: note.pitch / 100}
        """;
    float[][] played = new float[2][];
    for (int run = 0; run < 2; run++) {
      try (Piece piece = probed(voices.formatted(run == 0 ? "{from: '" + from + "'}" : "1"))) {
        piece.at(5000, "/probe/note", 60, 127, 0.05).at(12_345, "/probe/note", 72, 127, 0.05);
        played[run] = listen(piece, "probe", 0.35);
      }
    }
    assertThat(played[1][5001] * played[1][12_346]).isPositive();
    for (int i = 0; i < played[0].length; i++) {
      float wanted = played[1][i] * (i < 12_345 ? one : other);
      assertThat(played[0][i]).as("sample %d", i).isCloseTo(wanted, within(wanted * 1e-5f));
    }
  }

  @Test
  void aSoundingVoiceFollowsWhatIsOutsideIt() {
    try (Piece piece =
        probed(
            """
              probe:
                type: voices
                modules:
                  inner: {type: steady, level: {from: note.pitch / 100 * door, glide: off}}
            """)) {
      piece.at(5000, "/probe/note", 50, 127).at(9001, "/door/set", 1);
      float[] samples = listen(piece, "probe", 0.3);
      assertThat(new float[] {samples[9000], samples[9001]}).containsExactly(0.125f, 0.5f);
    }
  }

  @Test
  void aMessageEditsAFormulaAndTheRestPlaysOn() {
    try (Piece piece =
        Piece.of(
            "modules:\n  f: {type: formula, of: door}\n  count: {type: formula, of: count + 1}\n"
                + DOOR)) {
      List<Values> frames = piece.watch("f", Values.class);
      List<Values> counts = piece.watch("count", Values.class);
      assertThat(piece.refuses("/f/of", "dor * 2")).contains("did you mean 'door'?");
      piece.send("/door/set", 3).play(0.2).send("/f/of", "door * 2", "door.y").settle();
      assertThat(piece.ask("/f/of")).isEqualTo("door * 2");
      assertThat(Piece.arrays(frames)).isDeepEqualTo(new double[][] {{0.25}, {3}, {6, 0.5}});
      assertThat(counts).allMatch(frame -> frame.get(0) == frame.time() / 256.0 + 1);
    }
  }

  @Test
  void aFormulaOfSoundThatIsEditedNeverTakesThatSoundForSilence() throws BadPatch {
    String yaml =
        """
        modules:
          tone: {type: steady, level: 0.5}
          loud: {type: level, in: tone}
          f:    {type: formula, of: "door + %d * (loud > 0.1)"}
        """
            + DOOR;
    try (Piece piece = Piece.of(yaml.formatted(1), Probe.STEADY)) {
      List<Values> frames = piece.play(0.5).watch("f", Values.class);
      piece.swap(piece.reread(yaml.formatted(2)), 0).play(0.2);
      assertThat(frames.stream().map(frame -> frame.get(0)).distinct()).containsExactly(1.25, 2.25);
    }
  }

  @Test
  void aSceneGivesANumberAFormulaToFollow() {
    String yaml =
        "scenes: {open: {/seen/pitch: {from: 100 * sum(door)}}}\nmodules:\n  seen: {type: mirror}\n";
    try (Piece piece = Piece.of(yaml + DOOR, Probe.MIRROR)) {
      assertThat(piece.engine.patch().placement().modules())
          .containsOnlyKeys("door", "seen", Catalog.MASTER, TempoModule.KEY);
      assertThat(piece.send("/server/scene", "open").settle().newest("seen")[0]).isEqualTo(75);
    }
  }
}
