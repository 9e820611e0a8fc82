package cellophone.render;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.testing.Cli;
import cellophone.testing.Piece;
import cellophone.testing.Ticks;
import cellophone.testing.Vectors;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import javax.sound.midi.MetaMessage;
import javax.sound.midi.MidiEvent;
import javax.sound.midi.MidiSystem;
import javax.sound.midi.Sequence;
import javax.sound.midi.ShortMessage;
import javax.sound.midi.Track;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MidiTempoTest {
  @Test
  void aDumpHasEachNoteOnItsBeatAndAtItsTimeThroughARamp(@TempDir Path folder) throws Exception {
    Path patch =
        Files.writeString(
            folder.resolve("p.yaml"),
            Ticks.patch("{bpm: 97, beats: 3}", "1/4 beat")
                + "when: {every: 2 bars, rest: 1h, send: /server/tempo/ramp 180 5 beats}");
    Path midi = folder.resolve("a.mid");
    Path json = folder.resolve("a.jsonl");
    Cli.succeed(
        "render", patch, "--duration", 9, "--dump", "beat=" + midi, "--dump", "beat=" + json);
    List<String> heard = Files.readAllLines(json);
    Sequence sequence = MidiSystem.getSequence(midi.toFile());
    Track track = sequence.getTracks()[0];
    List<Integer> meters = new ArrayList<>();
    int microsABeat = 500_000;
    double seconds = 0;
    int notes = 0;
    for (int i = 0; i < track.size(); i++) {
      MidiEvent event = track.get(i);
      long ticks = event.getTick() - (i == 0 ? 0 : track.get(i - 1).getTick());
      seconds += ticks * 1e-6 * microsABeat / sequence.getResolution();
      if (event.getMessage() instanceof MetaMessage meta && meta.getType() == 0x51) {
        microsABeat = new BigInteger(1, meta.getData()).intValue();
      } else if (event.getMessage() instanceof MetaMessage meta && meta.getType() == 0x58) {
        meters.add((int) meta.getData()[0]);
      } else if (event.getMessage() instanceof ShortMessage note
          && note.getCommand() == ShortMessage.NOTE_ON) {
        assertThat(event.getTick()).isEqualTo((long) notes * sequence.getResolution() / 4);
        double sample = Vectors.JSON.readTree(heard.get(notes++)).get("time").asDouble();
        assertThat(seconds).isCloseTo(sample / Piece.RATE, within(0.001));
      }
    }
    assertThat(notes).isEqualTo(heard.size()).isGreaterThan(70);
    assertThat(meters).containsExactly(3);
    assertThat(60e6 / microsABeat).isCloseTo(180, within(0.5));
  }
}
