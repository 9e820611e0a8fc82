package cellophone.render;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.colour.Palette;
import cellophone.patch.Patch;
import cellophone.store.Journal;
import cellophone.support.Resources;
import cellophone.testing.Cli;
import cellophone.testing.Piece;
import cellophone.testing.Sound;
import cellophone.testing.Vectors;
import com.fasterxml.jackson.databind.JsonNode;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import javax.sound.midi.MidiSystem;
import javax.sound.midi.ShortMessage;
import javax.sound.midi.Track;
import javax.sound.sampled.AudioSystem;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Dumps and the picture, when the port that they read is rebuilt during the render. */
class RenderRebuildTest {
  private static final String NOTHING = "other: {type: lfo}";
  private static final String TONE = "{type: oscillator, waveform: sine, frequency: 500, gain: %d}";

  @TempDir Path folder;

  /** The sample at which each reload of the journal took effect. */
  private final List<Integer> reloads = new ArrayList<>();

  /** Journals a run that is reloaded with each set of modules in turn. */
  private void perform(String... modules) throws Exception {
    try (Piece piece = Piece.of("modules: {%s}".formatted(modules[0]));
        Resources journal = new Resources()) {
      journal.add(new Journal(folder.resolve("run.jsonl"), piece.engine, null));
      piece.play(0.4);
      for (String next : Arrays.copyOfRange(modules, 1, modules.length)) {
        Patch before = piece.engine.patch();
        piece.controller.reloader().reload(Piece.patch("modules: {%s}".formatted(next)).source());
        piece.playUntil(() -> !piece.engine.patch().modules().equals(before.modules()));
        reloads.add((int) piece.engine.time() - before.audio().block());
        piece.play(0.4);
      }
    }
  }

  /** Replays the journal, and returns what the command printed. */
  private String replay(int threads, Object... flags) {
    Stream<Object> command =
        Stream.of(
            "render",
            folder.resolve("piece.yaml"),
            "--journal",
            folder.resolve("run.jsonl"),
            "--threads",
            threads);
    return Cli.succeed(Stream.concat(command, Stream.of(flags)).toArray()).err();
  }

  private String dump(String file) {
    return "--dump=it=" + folder.resolve(file);
  }

  private List<JsonNode> lines(String file) throws IOException {
    List<JsonNode> lines = new ArrayList<>();
    for (String line : Files.readAllLines(folder.resolve(file))) {
      lines.add(Vectors.JSON.readTree(line));
    }
    return lines;
  }

  private BufferedImage image(String file) throws IOException {
    return ImageIO.read(folder.resolve(file).toFile());
  }

  /** Checks the middle of each cell in the picture's square. */
  private void assertPictureShows(JsonNode line, int states) throws IOException {
    BufferedImage picture = image("picture.png");
    int width = line.get("width").asInt();
    double pixels = 540.0 / Math.max(width, line.get("height").asInt());
    double[] cells = Vectors.numbers(line.get("cells"));
    for (int i = 0; i < cells.length; i++) {
      int x = 20 + (int) ((i % width + 0.5) * pixels);
      int y = 20 + (int) ((Math.floorDiv(i, width) + 0.5) * pixels);
      assertThat(picture.getRGB(x, y) & 0xFFFFFF)
          .isEqualTo(Palette.HEAT.colour((int) cells[i], states));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void aRuleThatChangesAGridsWidthIsFollowedByEveryOutput(int threads) throws IOException {
    Path patch =
        Files.writeString(
            folder.resolve("piece.yaml"),
            """
            modules:
              it: {type: cyclic, states: 4, width: 40, height: 40, rate: 10}
              one: {type: sequence, frames: [[1]]}
            when: [{from: one, above: 0.5, for: 0.3s, send: /it/width 20}]
            """);
    Cli.succeed(
        "render",
        patch,
        "--duration=1",
        "--threads=" + threads,
        "--picture=" + folder.resolve("picture.png"),
        dump("it.jsonl"),
        dump("%03d.png"),
        dump("last.png"));
    List<JsonNode> lines = lines("it.jsonl");
    assertThat(lines.stream().map(line -> line.get("width").asInt()).distinct())
        .containsExactly(40, 20);
    for (int i = 0; i < lines.size(); i++) {
      int width = lines.get(i).get("width").asInt();
      double[] greys =
          Arrays.stream(Vectors.numbers(lines.get(i).get("cells")))
              .map(cell -> 85 * cell)
              .toArray();
      assertThat(
              image("%03d.png".formatted(i))
                  .getRaster()
                  .getPixels(0, 0, width, 40, (double[]) null))
          .isEqualTo(greys);
    }
    assertThat(folder.resolve("last.png"))
        .hasSameBinaryContentAs(folder.resolve("%03d.png".formatted(lines.size() - 1)));
    assertPictureShows(lines.get(lines.size() - 1), 4);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void framesThatAFileCannotHoldGoToANumberedOne(int threads) throws Exception {
    perform(
        "it: {type: sequence, frames: [[1, 2]]}",
        "it: {type: sequence, frames: [[3, 4, 5]]}",
        "it: {type: life, width: 8, height: 8}",
        NOTHING,
        "it: {type: sequence, frames: [[6, 7]]}");
    Path taken = Files.writeString(folder.resolve("it-002.csv"), "kept");
    String printed = replay(threads, dump("it.csv"), dump("all.jsonl"));
    List<JsonNode> all = lines("all.jsonl");
    assertThat(all.stream().map(line -> line.get("time").asInt()).toList())
        .isSorted()
        .contains(reloads.get(0), reloads.get(1), reloads.get(3))
        .noneMatch(time -> time >= reloads.get(2) && time < reloads.get(3));
    List<String> pairs = Files.readAllLines(folder.resolve("it.csv"));
    List<String> triples = Files.readAllLines(folder.resolve("it-003.csv"));
    List<JsonNode> grids = lines("it-002.jsonl");
    assertThat(pairs.stream().distinct()).containsExactly("1,2", "6,7");
    assertThat(triples).containsOnly("3,4,5");
    assertThat(grids).isNotEmpty().allMatch(line -> line.get("cells").size() == 64);
    assertThat(all).hasSize(pairs.size() + triples.size() + grids.size());
    assertThat(taken).hasContent("kept");
    assertThat(printed)
        .containsSubsequence(
            "At %.2f s 'it.out' changes to 3 values".formatted(reloads.get(0) / 48_000.0),
            "it.csv cannot hold",
            "it-003.csv",
            "changes to a grid",
            "it-002.jsonl",
            "is gone",
            "is back with 2 values");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void framesStayInOrderWhenThePortMovesToTheOtherStage(int threads) throws Exception {
    String level = "tone: " + TONE.formatted(-6) + ", it: {type: level, in: tone, bands: 2}";
    perform(level, "it: {type: sequence, frames: [[7]]}", level);
    replay(threads, dump("it.jsonl"));
    List<JsonNode> lines = lines("it.jsonl");
    assertThat(lines.stream().map(line -> line.get("time").asInt()).toList()).isSorted();
    for (JsonNode line : lines) {
      int time = line.get("time").asInt();
      assertThat(line.get("values"))
          .hasSize(time >= reloads.get(0) && time < reloads.get(1) ? 1 : 2);
    }
    assertThat(lines.stream().filter(line -> line.get("values").size() == 1))
        .hasSize((reloads.get(1) - reloads.get(0) - 1) / 480 + 1);
  }

  @Test
  void everyWavFileKeepsTimeThroughACrossfadeAGapAndMoreChannels() throws Exception {
    String heard = ", out: {type: output, in: it}";
    perform(
        "it: " + TONE.formatted(-6) + heard,
        "it: {type: noise, gain: -40}" + heard,
        NOTHING,
        "tone: " + TONE.formatted(-6) + ", it: {type: pan, in: tone}" + heard,
        "it: " + TONE.formatted(-12) + heard);
    String printed = replay(1, dump("it.wav"), "--out", folder.resolve("out.wav"), "--bits=32");
    float[] mono = Sound.read(folder.resolve("it.wav"), 0).samples;
    float[] stereo = Sound.read(folder.resolve("it-002.wav"), 1).samples;
    int length = Sound.read(folder.resolve("out.wav"), 0).samples.length;
    assertThat(mono).hasSize(length);
    assertThat(stereo).hasSize(length);
    assertThat(
            AudioSystem.getAudioFileFormat(folder.resolve("it-002.wav").toFile())
                .getFormat()
                .getChannels())
        .isEqualTo(2);
    assertThat(peak(mono, reloads.get(0) - 96, reloads.get(0))).isCloseTo(0.5, within(0.01));
    assertThat(peak(mono, reloads.get(0), reloads.get(1))).isBetween(1e-4, 0.1);
    assertThat(peak(mono, reloads.get(1), reloads.get(3))).isZero();
    assertThat(peak(mono, reloads.get(3), reloads.get(3) + 480)).isCloseTo(0.25, within(0.01));
    assertThat(peak(stereo, 0, reloads.get(2)) + peak(stereo, reloads.get(3), length)).isZero();
    assertThat(peak(stereo, reloads.get(2), reloads.get(3))).isGreaterThan(0.2);
    assertThat(printed).contains("is back with 2 channels of audio", "it-002.wav");
  }

  private static double peak(float[] samples, int from, int to) {
    return IntStream.range(from, to).mapToDouble(i -> Math.abs(samples[i])).max().orElseThrow();
  }

  @Test
  void aNoteEndsWhenItsModuleGoes() throws Exception {
    Path score =
        Files.writeString(
            folder.resolve("score.jsonl"),
            "{\"time\":0,\"pitch\":60,\"velocity\":80,\"channel\":1,\"duration\":480000}");
    String player = "it: {type: sequence, file: '%s'}".formatted(score);
    perform(player, NOTHING, player);
    replay(2, dump("it.jsonl"), dump("it.mid"));
    List<JsonNode> notes = lines("it.jsonl");
    assertThat(notes).hasSize(2);
    assertThat(notes.get(0).get("duration").asInt()).isEqualTo(reloads.get(0));
    assertThat(notes.get(1).get("time").asInt()).isEqualTo(reloads.get(1));
    Track track = MidiSystem.getSequence(folder.resolve("it.mid").toFile()).getTracks()[0];
    assertThat(
            IntStream.range(0, track.size())
                .mapToObj(track::get)
                .filter(event -> event.getMessage().getStatus() == ShortMessage.NOTE_OFF)
                .map(event -> event.getTick()))
        .hasSize(2)
        .startsWith(Math.round(reloads.get(0) / 25.0));
  }

  @Test
  void thePictureShowsAGridThatComesLaterAndSaysWhenNoneIsLeft() throws Exception {
    String still = "it: {type: cyclic, states: 4, width: 6, height: 5, rate: 0}";
    String first = "first: {type: life, width: 9, height: 9}, ";
    perform(first + still, still);
    replay(2, dump("it.jsonl"), "--picture", folder.resolve("picture.png"));
    assertPictureShows(lines("it.jsonl").get(0), 4);

    perform(NOTHING, still, NOTHING);
    assertThat(replay(2, "--picture", folder.resolve("picture.png")))
        .contains("the patch has no grid", "shows the last cells before then");
    assertPictureShows(lines("it.jsonl").get(0), 4);
  }
}
