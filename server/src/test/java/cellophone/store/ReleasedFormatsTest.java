package cellophone.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Values;
import cellophone.control.Controller;
import cellophone.control.Message;
import cellophone.engine.Engine;
import cellophone.patch.AudioSettings;
import cellophone.patch.Patch;
import cellophone.patch.PatchSource;
import cellophone.schedule.ScheduleRunner;
import cellophone.state.SavedState;
import cellophone.testing.Cli;
import cellophone.testing.Configs;
import cellophone.testing.Piece;
import cellophone.testing.Sound;
import cellophone.testing.Vectors;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What real runs have stored, in each version of the formats. */
class ReleasedFormatsTest {
  private static final Path FIRST = Path.of("src/test/resources/released/1").toAbsolutePath();
  private static final Path SECOND = FIRST.resolveSibling("2");

  @TempDir Path folder;

  private static SavedState state(Path kept) throws IOException {
    return SavedState.read(
        Files.readAllBytes(kept.resolve("state")),
        PatchSource.originOf(kept.resolve("piece.yaml")));
  }

  private static Piece resume(Path kept, SavedState state) throws Exception {
    Patch patch = Configs.read(kept.resolve("piece.yaml")).withEditsThatFit(state.source().edits());
    Piece piece = new Piece(patch, Engine.Options.offline(1).from(state.start(patch.audio())));
    state.resume(piece.engine, piece.controller);
    return piece;
  }

  /** The values in a dump, by their time. */
  private static NavigableMap<Long, double[]> frames(Path dump) throws IOException {
    NavigableMap<Long, double[]> frames = new TreeMap<>();
    for (String line : Files.readAllLines(dump)) {
      JsonNode frame = Vectors.JSON.readTree(line);
      frames.put(
          frame.get("time").asLong(),
          Vectors.JSON.convertValue(frame.get("values"), double[].class));
    }
    return frames;
  }

  /** The run had commands, a change of shape and a stored scene. */
  @Test
  void aJournalOfFormat1ReplaysToTheSameFrames() {
    Path dump = folder.resolve("bins.jsonl");
    Cli.succeed(
        "render",
        FIRST.resolve("piece.yaml"),
        "--journal",
        FIRST.resolve("journal"),
        "--duration",
        6,
        "--dump",
        "bins=" + dump);
    assertThat(dump).hasSameTextualContentAs(FIRST.resolve("bins.jsonl"));
  }

  @Test
  void aStateOfFormat1GoesOnWithTheSameFramesValuesAndScenes() throws Exception {
    try (Piece piece = resume(FIRST, state(FIRST))) {
      List<Values> bins = piece.watch("bins", Values.class);
      piece.playUntil(() -> bins.size() >= 10);
      NavigableMap<Long, double[]> dumped = frames(FIRST.resolve("bins.jsonl"));
      bins.forEach(frame -> assertThat(frame.array()).containsExactly(dumped.get(frame.time())));
      assertThat(Stream.of("/cells/width", "/hum/waveform", "/hum/frequency").map(piece::ask))
          .containsExactly(20, "square", 440f);
      assertThat(piece.last(0.5, 0.5).strongest(100, 600)).isCloseTo(440, within(1.0));
      assertThat(piece.send("/server/scene", "mine").last(0.5, 0.5).strongest(100, 600))
          .isCloseTo(330, within(1.0));
    }
  }

  /**
   * The run had values in beats, held messages, rules, sections, a change of shape and a file that
   * was added to its folder. {@code levels.txt} has the level of each tenth of a second of its own
   * recording, since samples differ between processors.
   */
  @Test
  void aJournalOfFormat2ReplaysToTheSameFramesAndSound() throws Exception {
    Path dump = folder.resolve("trace.jsonl");
    Path wav = folder.resolve("replay.wav");
    Cli.succeed(
        "render",
        SECOND.resolve("piece.yaml"),
        "--journal=" + SECOND.resolve("journal"),
        "--duration=10",
        "--dump=trace=" + dump,
        "--out=" + wav);
    assertThat(dump).hasSameTextualContentAs(SECOND.resolve("trace.jsonl"));

    Sound sound = Sound.read(wav, 0);
    assertThat(
            IntStream.range(0, 100)
                .mapToDouble(tenth -> sound.cut(tenth / 10.0, (tenth + 1) / 10.0).level())
                .toArray())
        .containsExactly(
            Files.readAllLines(SECOND.resolve("levels.txt")).stream()
                .mapToDouble(Double::parseDouble)
                .toArray(),
            within(0.005));
  }

  /**
   * It was saved during a morph and a ramp of the tempo, while two messages waited for the bar and
   * a rule for its time. The run got no message after that, so the replay's frames must follow.
   */
  @Test
  void aStateOfFormat2GoesOnAsItsRunDid() throws Exception {
    SavedState state = state(SECOND);
    try (Piece piece = resume(SECOND, state)) {
      List<Values> trace = piece.watch("trace", Values.class);
      long start = piece.engine.time();
      AudioSettings audio = piece.engine.patch().audio();
      ScheduleRunner schedule =
          new ScheduleRunner(piece.engine, piece.controller, state.at()).begin(state.at());
      piece.beforeBlock = () -> schedule.poll(audio.after(state.at(), piece.engine.time() - start));
      NavigableMap<Long, double[]> dumped = frames(SECOND.resolve("trace.jsonl"));
      piece.playUntil(() -> piece.engine.time() > dumped.lastKey());

      List<Values> resumed =
          List.copyOf(trace).stream()
              .filter(frame -> frame.time() > start && frame.time() <= dumped.lastKey())
              .toList();
      assertThat(resumed.stream().map(Values::time))
          .hasSizeGreaterThan(30)
          .containsExactlyElementsOf(dumped.tailMap(start, false).keySet());
      // The calendar is told the date anew, which may move the show by a few seconds.
      resumed.forEach(
          frame ->
              assertThat(frame.array()).containsExactly(dumped.get(frame.time()), within(1e-6)));
    }
  }

  @Test
  void aStateOfFormat2KeepsEveryPartValueAndScene() throws Exception {
    SavedState state = state(SECOND);
    try (Piece piece = resume(SECOND, state)) {
      // A part is restored only under a name that this release would save too.
      assertThat(piece.snapshot().parts().keySet()).containsAll(state.snapshot().parts().keySet());
      assertThat(
              Stream.of(
                      "/skin/height",
                      "/wall/brightness",
                      "/cloud/density",
                      "/server/gain",
                      "/server/section")
                  .map(piece::ask))
          .containsExactly(10, 0.5f, 20f, -5f, "thick");
      assertThat(piece.handle(Controller.NOW, Message.of("/echo/time")).get(0).arguments())
          .endsWith("1/2 beat");

      piece.send("/kit/gain", -96f).send("/echo/gain", -96f);
      assertThat(piece.last(0.1, 0.5).strongest(50, 200)).isCloseTo(110, within(1.0));
      Sound afterTheBar = piece.last(2.5, 0.5);
      assertThat(afterTheBar.strongest(50, 200)).isCloseTo(165, within(1.0));
      assertThat(afterTheBar.strongest(300, 600)).isCloseTo(440, within(1.0));
      assertThat(piece.send("/server/scene", "mine").last(0.5, 0.5).strongest(300, 600))
          .isCloseTo(330, within(1.0));
    }
  }
}
