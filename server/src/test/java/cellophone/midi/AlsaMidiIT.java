package cellophone.midi;

import static cellophone.testing.LivePiece.soon;
import static java.nio.file.StandardOpenOption.APPEND;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.audio.FakeAlsa;
import cellophone.testing.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A real server and the real Java Sound, over pretend ALSA cards. */
class AlsaMidiIT {
  private static void play(Path card, String hex) throws IOException {
    Files.write(card.resolve("midi-in"), HexFormat.of().parseHex(hex), APPEND);
  }

  private static String sent(Path card) throws IOException {
    return HexFormat.of().formatHex(Files.readAllBytes(card.resolve("midi-out")));
  }

  /** Opening a port of card 0 hides ALSA's {@code default}, which renumbers all other ports. */
  @Test
  void notesAreHeldOnTheFirstCardAndReachTheRightPortOfAnother(@TempDir Path folder)
      throws Exception {
    FakeAlsa alsa = new FakeAlsa(folder);
    Path first = alsa.plug(0, "First", Map.of("midi-in", "", "midi-out", ""));
    Path second = alsa.plug(1, "Second", Map.of("midi-in", "", "midi-out", ""));
    Path third = alsa.plug(2, "Third", Map.of("midi-in", "", "midi-out", ""));
    try (Program server =
        alsa.run(
            """
            audio: {device: none}
            modules:
              keys: {type: midi-in}
              near: {type: midi-out, in: keys, device: "First [default]"}
              far:  {type: midi-out, in: keys, device: second}
            """)) {
      server.ready();
      play(first, "903c64");
      soon().until(() -> !sent(first).isEmpty());
      // The server scans for devices once a second, and a reconnection would end the note.
      Thread.sleep(2500);
      assertThat(sent(first)).isEqualTo("903c64");

      play(first, "803c00");
      soon().untilAsserted(() -> assertThat(sent(second)).isEqualTo("903c64803c00"));
      soon().untilAsserted(() -> assertThat(sent(first)).isEqualTo("903c64803c00"));
      assertThat(sent(third)).isEmpty();
    }
  }
}
