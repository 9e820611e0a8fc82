package cellophone.control;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.patch.FlagOverride;
import cellophone.testing.EditedPiece;
import cellophone.testing.Piece;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SaveTest {
  static final String TONE =
      """
      modules:
        drift: {type: lfo, frequency: 2}
        tone: {type: oscillator, frequency: 220Hz, gain: -6dB}
        soft: {type: filter, in: tone, cutoff: {from: drift, range: [300, 900]}}
        out: {type: output, in: soft}
      """;
  private static final String WOOD =
      """
      groups:
        tree:
          takes: {pitch: 110Hz}
          modules:
            tone: {type: oscillator, frequency: pitch, gain: -20dB}
      modules:
        wood: {type: tree, copies: 3, pitch: "= 55 * n"}
        oak: {type: tree}
        out: {type: output, in: [wood, oak]}
      """;

  @TempDir Path folder;

  private EditedPiece open(String text, FlagOverride... flags) throws Exception {
    return new EditedPiece(Files.writeString(folder.resolve("piece.yaml"), text), flags);
  }

  /** Each message is an address and its arguments, between bars. */
  static void send(Piece piece, String... messages) {
    for (String message : messages) {
      String[] words = message.split("\\|", -1);
      piece.send(words[0], Stream.of(words).skip(1).toArray());
    }
    piece.settle();
  }

  private String saved(String text, String... messages) throws Exception {
    try (EditedPiece edited = open(text)) {
      send(edited.piece, messages);
      assertThat(edited.save()).isEmpty();
      edited.piece.settle();
      assertThat(edited.piece.controller.unsaved().differences()).isEmpty();
      return edited.text();
    }
  }

  /** Nothing may be written, and the values must play on. */
  private List<String> refused(String text, String... messages) throws Exception {
    try (EditedPiece edited = open(text)) {
      send(edited.piece, messages);
      Map<String, Object> before = edited.piece.controller.unsaved().differences();
      List<String> refusals = edited.save();
      assertThat(edited.text()).isEqualTo(text);
      assertThat(edited.piece.settle().controller.unsaved().differences()).isEqualTo(before);
      return refusals;
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          oscillator; frequency; 220Hz; 0.3kHz; 300Hz
          oscillator; frequency; 1.2 kHz; 1500; 1.5 kHz
          oscillator; frequency; 220; 261.5; 261.5
          oscillator; frequency; A3; C#4; C#4
          oscillator; frequency; A3; 221; 221Hz
          oscillator; frequency; "= 55 * 3"; 100; 100Hz
          oscillator; gain; "-6dB"; -7.25; -7.25dB
          oscillator; gain; &g -6dB; -200; &g -96dB
          lfo; frequency; 2; 3/beat; 3/beat
          lfo; frequency; 2 bars; 1/4 beat; 1/4 beat
          lfo; frequency; 2 bars; 0.1; 0.1Hz
          lfo; waveform; sine; Drift; drift
          life; rate; 120bpm; 3; 180bpm
          life; width; 0016; 24; 24
          """)
  void aValueIsWrittenInTheMannerOfTheOldOne(
      String type, String key, String old, String sent, String written) throws Exception {
    String text = "modules:\n  it: {type: %s, %s: %%s}  # é 🎵\n".formatted(type, key);
    assertThat(saved(text.formatted(old), "/it/" + key + "|" + sent))
        .isEqualTo(text.formatted(written));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          grains; position|0.3; position: 0.3, position-scatter: 1
          grains; pick|0.5; pick: 0.5, pick-scatter: 1
          grains; y|0.25; y: 0.25, spread: 1
          grains; size|1/4 beat; size: 1/4 beat
          grains; density|3/beat; density: 3/beat
          sampler; loop-start|0.5; loop-start: 0.5, loop: off
          sampler; root|50; root: D3, transpose: off
          sampler; release|2 bars; release: 2 bars
          """)
  void aDefaultThatTheNewKeyWouldMoveIsWrittenToo(String type, String sent, String written)
      throws Exception {
    String text = "modules:\n  it: {type: " + type + "%s}\n";
    assertThat(saved(text.formatted(""), "/it/" + sent)).isEqualTo(text.formatted(", " + written));
  }

  @Test
  void aViewsColoursAreQuoted() throws Exception {
    String text =
        "modules:\n  cells: {type: life}\n  wall:\n    type: view\n    in: cells\n    colours: %s # warm\n%s";
    assertThat(
            saved(
                text.formatted("heat", ""),
                "/wall/colours|#000010|#ff8040",
                "/wall/mark-colour|#00ff00",
                "/wall/trails|1 bar"))
        .isEqualTo(
            text.formatted(
                "[\"#000010\", \"#ff8040\"]", "    trails: 1 bar\n    mark-colour: \"#00ff00\"\n"));
    assertThat(saved(text.formatted("[\"#000\", \"#fff\"]", ""), "/wall/colours|ice"))
        .isEqualTo(text.formatted("ice", ""));
  }

  @Test
  void forgettingCannotWaitForABar() throws Exception {
    try (Piece piece = Piece.of(TONE)) {
      send(piece, "/server/store|calm");
      assertThat(piece.refuses("/server/on", "bar", "/server/forget", "calm"))
          .contains("only a change to the piece can wait");
      assertThat(piece.controller.unsaved().scenes()).containsExactly("calm");
    }
  }

  @Test
  void keysAreAddedWhereTheyBelongAndCommentsStay() throws Exception {
    assertThat(
            saved(
                """
                # 🎵 title
                modules:
                  drift: {type: lfo,\t}
                  Tone_1:
                    type: oscillator   # plain
                    frequency:   # wanders
                      from: drift
                      range: [100, 200]

                  # the end
                  out: {type: output, in: tone-1}""",
                "/tone-1/gain|-3",
                "/tone-1/frequency|150",
                "/drift/frequency|2",
                "/server/gain|-10",
                "/server/tempo|90",
                "/server/mute|on",
                "/server/override|closed"))
        .isEqualTo(
            """
            # 🎵 title
            modules:
              drift: {type: lfo, frequency: 2Hz,\t}
              Tone_1:
                type: oscillator   # plain
                frequency: 150Hz   # wanders
                gain: -3dB

              # the end
              out: {type: output, in: tone-1}

            server: {gain: -10dB}

            tempo: {bpm: 90}""");
  }

  @Test
  void theTempoKeepsItsForm() throws Exception {
    assertThat(saved("tempo: 96\n" + TONE, "/server/tempo|100")).startsWith("tempo: 100\n");
    assertThat(saved("tempo: {swing: 55%}\n" + TONE, "/server/swing|0.6", "/server/tempo|100"))
        .startsWith("tempo: {swing: 60%, bpm: 100}\n");
  }

  @Test
  void aListKeepsTheItemsThatHaveNotChanged() throws Exception {
    String text =
        """
        modules:
          a: {type: lfo}
          b:
            type: partials
            in: a
            tuning:
              - 3/2  # a fifth
              - %s    # an octave
        """;
    assertThat(saved(text.formatted("2"), "/b/tuning|[1.5, 2.01]"))
        .isEqualTo(text.formatted("2.01"));
  }

  @Test
  void aliasesAndMergesKeepTheirOtherUses() throws Exception {
    String text =
        """
        modules:
          a: &base {type: oscillator, gain: &level -6dB}
          b: {<<: *base, frequency: 300}
          c: *base
          d: {type: oscillator, gain: *level}
        """;
    assertThat(saved(text, "/b/gain|-1", "/c/gain|-2", "/d/gain|-3"))
        .isEqualTo(
            text.replace("300}", "300, gain: -1dB}")
                .replace("c: *base", "c: {<<: *base, gain: -2dB}")
                .replace("*level", "-3dB"));
    assertThat(saved(text, "/*/gain|-9")).isEqualTo(text.replace("-6dB", "-9dB"));
    assertThat(refused(text, "/a/gain|-9"))
        .singleElement()
        .asString()
        .startsWith("/a/gain is not saved: through an anchor, that would also change /");
    assertThat(
            refused(
                    "modules: {a: {type: oscillator, gain: &g -6dB}}\nscenes: {calm: {/a/gain: *g}}",
                    "/a/gain|-9")
                .get(0))
        .endsWith("would also change scenes: calm: /a/gain");
  }

  @Test
  void copiesShareAValueOrGetExceptions() throws Exception {
    assertThat(saved(WOOD, "/wood/pitch|200")).isEqualTo(WOOD.replace("\"= 55 * n\"", "200Hz"));
    String once = saved(WOOD, "/wood2/pitch|111");
    assertThat(once).isEqualTo(WOOD.replace("55 * n", "if(n == 2, 111Hz, 55 * n)"));
    assertThat(saved(once, "/wood2/pitch|112", "/wood1/pitch|50"))
        .isEqualTo(WOOD.replace("55 * n", "if(n == 1, 50Hz, if(n == 2, 112Hz, 55 * n))"));
  }

  @Test
  void aGroupsInsidesChangeOnlyForAllItsUses() throws Exception {
    assertThat(saved(WOOD, "/oak/pitch|99"))
        .isEqualTo(WOOD.replace("{type: tree}", "{type: tree, pitch: 99Hz}"));
    assertThat(saved(WOOD, "/*/tone/gain|-30")).isEqualTo(WOOD.replace("-20dB", "-30dB"));
    assertThat(refused(WOOD, "/oak/tone/gain|-30").get(0)).contains("have one place in the patch");
    assertThat(refused(WOOD, "/oak/tone/frequency|99").get(0)).contains("from /oak/pitch");

    String[] parts = WOOD.split("(?m)^(?=modules)", 2);
    Path included = Files.writeString(folder.resolve("trees.yaml"), parts[0]);
    assertThat(refused("include: trees.yaml\n" + parts[1], "/*/tone/gain|-30").get(0))
        .contains("the group 'tree', which is written in " + included);
    assertThat(included).hasContent(parts[0]);
    assertThat(
            refused(
                    "modules: {c: {type: life}, s: {type: histogram-synth, in: c}}",
                    "/s/*/smooth|7")
                .get(0))
        .contains("which is built in");
  }

  @Test
  void aSettingThatWasSetByItselfOutlastsTheSaveOfItsParameter() throws Exception {
    try (EditedPiece edited = open(WOOD)) {
      send(edited.piece, "/oak/pitch|200");
      send(edited.piece, "/oak/tone/frequency|300");
      assertThat(edited.save()).hasSize(1);
      assertThat(edited.text()).contains("pitch: 200Hz");
      assertThat(edited.piece.settle().ask("/oak/tone/frequency")).isEqualTo(300f);
    }
  }

  @Test
  void theDefaultVoiceIsWrittenOutToHoldAValue() throws Exception {
    assertThat(saved("modules:\n  keys: {type: voices}\n", "/keys/voice/gain|-7"))
        .startsWith("modules:\n  keys: {type: voices, modules: {")
        .contains("gain: -7dB");
    assertThat(
            refused(
                    "modules: {keys: {type: voices, modules: {tone: {type: oscillator, frequency: {from: note.frequency}}}}}",
                    "/keys/tone/frequency|100")
                .get(0))
        .contains("would rebuild 'keys'");
  }

  @Test
  void aSaveCannotBeHeardEvenDuringARamp() throws Exception {
    try (EditedPiece edited = open(TONE);
        Piece twin = Piece.of(TONE)) {
      for (Piece piece : List.of(edited.piece, twin)) {
        piece.send("/tone/frequency/ramp", 440, 1).send("/soft/cutoff/ramp", 2000, 1);
        piece.send("/tone/gain/norm", 0.4321f).send("/drift/frequency", "1/beat").play(0.3);
      }
      assertThat(edited.save()).isEmpty();
      assertThat(edited.text()).contains("frequency: 440Hz", "cutoff: 2000Hz", "1/beat");
      assertThat(edited.piece.play(1).sound().samples).isEqualTo(twin.play(1).sound().samples);
      assertThat(edited.piece.engine.patch().source().text()).isEqualTo(edited.text());
    }
  }

  @Test
  void storedScenesJoinThePatchAndLeaveTheStore() throws Exception {
    String text =
        TONE + "scenes:\n  calm:\n    /tone/frequency: A2  # low\n  other: {//gain: -3dB}\n# end\n";
    try (EditedPiece edited = open(text)) {
      Piece piece = edited.piece;
      send(piece, "/tone/frequency|A4", "/server/store|Calm", "/tone/frequency|330");
      send(piece, "/server/store|<b>: #1", "/server/store|other", "/server/store|gone");
      send(piece, "/server/forget|gone", "/server/revert");
      assertThat(edited.save()).isEmpty();
      assertThat(edited.text())
          .startsWith(TONE + "scenes:\n  calm:\n    /tone/frequency: A4  # low\n")
          .contains("  \"<b>: #1\":\n", "    /soft/cutoff: {from: drift, range: [300, 900]}\n")
          .doesNotContain("gone", "//gain")
          .endsWith("\n# end\n");
      assertThat(piece.controller.scenes().toJson().get("stored")).isEqualTo(List.of());
      assertThat(piece.refuses("/server/forget", "calm")).contains("is written in the patch");
      assertThat(piece.refuses("/server/forget", "gone")).contains("there is no scene");
    }
    try (EditedPiece again = new EditedPiece(folder.resolve("piece.yaml"))) {
      assertThat(again.piece.send("/server/scene", "<b>: #1").ask("/tone/frequency"))
          .isEqualTo(330f);
    }
  }

  @Test
  void whatDiffersIsListedAndCanBePutBack() throws Exception {
    try (EditedPiece edited = open(TONE, new FlagOverride("--set", "/tone/gain", "-1"))) {
      Piece piece = edited.piece;
      UnsavedValues unsaved = piece.controller.unsaved();
      send(
          piece, "/soft/cutoff|500", "/tone/frequency|100", "/out/channels|[2]", "/server/mute|on");
      assertThat(unsaved.differences())
          .containsOnlyKeys("/soft/cutoff", "/tone/frequency", "/tone/gain", "/out/channels")
          .containsEntry("/tone/gain", -6.0);
      send(piece, "/server/revert|/tone/*");
      assertThat(unsaved.differences()).containsOnlyKeys("/soft/cutoff", "/out/channels");
      send(piece, "/server/revert");
      assertThat(unsaved.differences()).isEmpty();
      assertThat(piece.refuses("/server/revert", "/tone/gian")).contains("did you mean 'gain'");

      send(piece, "/tone/gain|-2");
      assertThat(edited.save()).isEmpty();
      assertThat(edited.text()).isEqualTo(TONE.replace("-6dB", "-2dB"));
      assertThat(piece.settle().ask("/tone/gain")).isEqualTo(-2f);
    }
  }
}
