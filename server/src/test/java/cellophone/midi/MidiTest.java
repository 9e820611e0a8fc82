package cellophone.midi;

import static cellophone.midi.LoopbackDevices.SENT;
import static cellophone.midi.LoopbackDevices.play;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.Notes;
import cellophone.engine.Health;
import cellophone.testing.Cli;
import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.Piece;
import cellophone.testing.Played;
import cellophone.testing.Program;
import cellophone.testing.Vectors;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MidiTest {
  private static final String THROUGH =
      "modules: {keys: {type: midi-in, device: test keys}, synth: {type: midi-out, in: keys, device: KEYS, spare: [16]}}";

  @TempDir Path folder;

  @BeforeEach
  void plugIn() {
    SENT.clear();
    LoopbackDevices.PLUGGED.set(true);
  }

  private static void assertSent(String... messages) {
    LivePiece.soon().until(() -> SENT.size() >= messages.length);
    assertThat(SENT).containsExactly(messages);
    SENT.clear();
  }

  @Test
  void aHeldNoteEndsOnItsOwnKeyAndChannelWhateverHappens() throws Exception {
    try (LivePiece live = LivePiece.of(THROUGH);
        OscClient client = live.client()) {
      play(0x92, 60, 100);
      assertSent("923c64");
      client.send("/synth/transpose", 5).send("/synth/channel", 1).drain();
      play(0x92, 60, 0);
      assertSent("823c00");
      client.send("/synth/transpose", 0).send("/synth/channel", 0).drain();
      for (Runnable end :
          List.<Runnable>of(
              () -> client.send("/server/panic"),
              () -> client.send("/synth/spare", 15),
              () -> client.send("/server/mute", 1))) {
        live.play(0.3);
        play(0x92, 60, 100);
        assertSent("923c64");
        end.run();
        assertSent("823c00");
      }
      client.send("/server/mute", 0).drain();
      live.play(0.3);
      play(0x92, 60, 100);
      assertSent("923c64");
    }
    assertSent("823c00");
  }

  @Test
  void aThrowOnTheMidiThreadEndsItsNotesAndItPlaysOn() throws Exception {
    try (LivePiece live = LivePiece.of(THROUGH)) {
      play(0x92, 60, 100);
      assertSent("923c64");
      live.health().supervisor().threads().stream()
          .filter(thread -> thread.name().equals("midi"))
          .findFirst()
          .orElseThrow()
          .inject(
              () -> {
                throw new OutOfMemoryError("a full heap");
              });
      assertSent("823c00");
      live.awaitProblem("'midi'");
      live.awaitWell();
      play(0x92, 62, 100);
      assertSent("923e64");
    }
  }

  @Test
  void thePedalHoldsNotesAndABendMovesThem() {
    try (Piece piece = Piece.of("modules: {keys: {type: midi-in, bend: 12, channel: 3}}")) {
      List<Notes> frames = piece.watch("keys", Notes.class);
      int[][] played = {
        {0x92, 60, 90}, {0x91, 50, 90}, {0xB2, 64, 127}, {0x82, 60, 0}, {0xE2, 0, 96}, {0xB2, 64, 0}
      };
      IntStream.range(0, 6)
          .forEach(i -> piece.at(100L * i, "/keys/midi", played[i][0], played[i][1], played[i][2]));
      piece.play(0.1);
      assertThat(frames)
          .extracting(
              frame ->
                  frame.time()
                      + " "
                      + frame.event(0)
                      + " "
                      + frame.pitch(0)
                      + " "
                      + frame.channel(0))
          .containsExactly("0 ON 60.0 3", "400 BEND 66.0 3", "500 OFF 66.0 3");
    }
  }

  @Test
  void unisonsMergeAndAQuarterToneIsABendOnASpareChannel() throws IOException {
    try (LivePiece live = LivePiece.of(THROUGH);
        OscClient client = live.client()) {
      client
          .send("/synth/note", 60, 100, 600)
          .send("/synth/note", 60, 90, 600)
          .send("/synth/note", 64.5f, 100);
      assertSent("903c64", "ef0050", "9f4064");
      client.send("/synth/note", 60, 0).send("/synth/note", 64.5f, 0);
      LivePiece.soon()
          .untilAsserted(() -> assertThat(SENT).containsExactlyInAnyOrder("803c00", "8f4000"));
    }
  }

  @Test
  void aKeyboardMayBePluggedInLateAndItsNotesEndWhenItIsPulledOut() throws Exception {
    LoopbackDevices.PLUGGED.set(false);
    try (LivePiece live = LivePiece.of("modules: {keys: {type: midi-in}}");
        OscClient client = live.client()) {
      client.send("/server/subscribe", "/keys/played").drain();
      LoopbackDevices.PLUGGED.set(true);
      play(0x90, 61, 70);
      assertThat(client.next("/keys/played").arguments()).containsExactly(61f, 70f, 1);
      assertThat(Cli.succeed("devices").out()).contains("Test Keys").doesNotContain("CoreMIDI4J");
      LoopbackDevices.PLUGGED.set(false);
      assertThat(client.next("/keys/played").arguments()).containsExactly(61f, 0f, 1);
    }
  }

  @Test
  void aNamedDeviceThatIsMissingIsAProblemUntilItIsBack() throws Exception {
    LoopbackDevices.PLUGGED.set(false);
    try (LivePiece live =
        LivePiece.of("modules: {any: {type: midi-in}, keys: {type: midi-in, device: test keys}}")) {
      Health health = live.session.engine().health();
      assertThat(health.problemsWithKinds())
          .containsExactly(
              new Health.Problem("midi", "the MIDI device 'test keys' of 'keys' is missing"));
      LoopbackDevices.PLUGGED.set(true);
      LivePiece.soon().until(() -> health.problems().isEmpty());
      LoopbackDevices.PLUGGED.set(false);
      LivePiece.soon().until(() -> health.problems().size() == 1);
    }
  }

  /** For each channel and pitch, the ticks during which it sounds. Unisons come to the same. */
  private static Map<String, BitSet> sounding(Stream<Played> notes) {
    Map<String, BitSet> sounding = new TreeMap<>();
    notes.forEach(
        note ->
            sounding
                .computeIfAbsent(note.channel() + " " + note.pitch(), key -> new BitSet())
                .set((int) (note.on() / 25), (int) (note.off() / 25)));
    return sounding;
  }

  @Test
  void aCamusFileHasTheNotesOfTheDumpInAnotherReaderAndInOurs() throws Exception {
    Path patch =
        Files.writeString(
            folder.resolve("p.yaml"),
            "modules: {a: {type: life, rate: 0}, b: {type: cyclic, rate: 0}, melody: {type: camus, life: a, demon: b}}");
    Cli.succeed(
        "render",
        patch,
        "--duration",
        120,
        "--dump",
        "melody=" + folder.resolve("m.mid"),
        "--dump",
        "melody=" + folder.resolve("m.jsonl"));
    List<Played> dumped = new ArrayList<>();
    for (String line : Files.readAllLines(folder.resolve("m.jsonl"))) {
      JsonNode note = Vectors.JSON.readTree(line);
      dumped.add(
          new Played(
              note.get("time").asLong(),
              note.get("time").asLong() + note.get("duration").asLong(),
              note.get("pitch").asDouble(),
              note.get("channel").asInt()));
    }
    Map<String, Long> begun = new HashMap<>();
    List<Played> theirs = new ArrayList<>();
    Program.run(folder, "midicsv", "m.mid")
        .out()
        .lines()
        .map(line -> line.split(", ", -1))
        .filter(row -> row[2].startsWith("Note"))
        .forEach(
            row -> {
              if (row[2].equals("Note_on_c")) {
                assertThat(begun.put(row[3] + " " + row[4], 25 * Long.parseLong(row[1]))).isNull();
              } else {
                theirs.add(
                    new Played(
                        begun.remove(row[3] + " " + row[4]),
                        25 * Long.parseLong(row[1]),
                        Double.parseDouble(row[4]),
                        Integer.parseInt(row[3]) + 1));
              }
            });
    assertThat(dumped).hasSizeGreaterThan(700);
    assertThat(begun).isEmpty();
    assertThat(sounding(theirs.stream())).isEqualTo(sounding(dumped.stream()));
    assertThat(
            Played.notes(
                Piece.patch("modules: {again: {type: sequence, file: m.mid, loop: off}}", folder),
                "again",
                121))
        .containsExactlyInAnyOrderElementsOf(theirs);
  }
}
