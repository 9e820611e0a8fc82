package cellophone.audio;

import static cellophone.testing.LivePiece.soon;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.testing.OscClient;
import cellophone.testing.Program;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A real server and the real Java Sound, over pretend ALSA cards. */
class JavaSoundIT {
  /** A tone on the last of some channels. */
  private static final String TONE =
      """
      audio: {device: scarlett, channels: %d}
      modules:
        tone: {type: oscillator, waveform: sine, frequency: 440}
        out:  {type: output, in: tone, channels: [%<d]}
      """;

  private FakeAlsa alsa;

  @BeforeEach
  void compile(@TempDir Path folder) throws Exception {
    alsa = new FakeAlsa(folder);
  }

  private static void awaitTone(Path card, int channels, int channel, double hertz) {
    soon()
        .untilAsserted(
            () ->
                assertThat(FakeAlsa.played(card, channels, channel).strongest(100, 1000))
                    .isCloseTo(hertz, within(3.0)));
  }

  /** The card looks as on Windows, where Java Sound lists two channels for every card. */
  @Test
  void aCardPlaysAndRecordsMoreChannelsThanJavaSoundLists() throws Exception {
    Path card =
        alsa.plug(1, "Scarlett", Map.of("listed", 2, "description", "DirectSound Playback"));
    try (Program server =
        alsa.run(
            TONE.formatted(8)
                + "  mic: {type: input, channels: [6]}\n"
                + "  thru: {type: output, in: mic, channels: [3]}\n")) {
      server.ready();
      awaitTone(card, 8, 8, 440);
      awaitTone(card, 8, 3, 600);
    }
  }

  /** ALSA would open it, and drop the channels that it lacks. */
  @Test
  void aCardWithTooFewChannelsIsAProblem() throws Exception {
    alsa.plug(1, "Scarlett", Map.of("listed", 2));
    try (Program server = alsa.run(TONE.formatted(8));
        OscClient client = new OscClient(server.ready(), 0)) {
      soon()
          .untilAsserted(
              () ->
                  assertThat(client.status().get("problems").toString())
                      .contains("does not open with 8 channels at 48000 Hz; it has 2"));
    }
  }

  @Test
  void aCardThatOpensOnlyWithAllItsChannelsGetsSilenceOnTheRest() throws Exception {
    Path card = alsa.plug(1, "Scarlett", Map.of("listed", 6, "required", 6));
    try (Program server = alsa.run(TONE.formatted(4))) {
      server.ready();
      awaitTone(card, 6, 4, 440);
      for (int channel : new int[] {3, 5, 6}) {
        assertThat(FakeAlsa.played(card, 6, channel).peak()).isZero();
      }
    }
  }

  @Test
  void aCardThatIsBusyAtFirstAndThenRenumberedIsFoundAgain() throws Exception {
    Path card = alsa.plug(1, "Scarlett", Map.of("busy", ""));
    try (Program server = alsa.run(TONE.formatted(2));
        OscClient client = new OscClient(server.ready(), 0)) {
      soon().until(() -> !client.status().get("problems").isEmpty());
      String problems = client.status().get("problems").toString();
      Files.delete(card.resolve("busy"));
      awaitTone(card, 2, 2, 440);
      assertThat(problems).contains("another program may be holding it");

      awaitTone(Files.move(card, card.resolveSibling("card2")), 2, 2, 440);
      soon().until(() -> client.status().get("problems").isEmpty());
    }
  }

  /** ALSA's {@code default} has the name of card 0, and mixes it down to stereo. */
  @Test
  void theFirstCardIsOpenedDirectlyEvenIfItIsBusyAtFirst() throws Exception {
    Path card = alsa.plug(0, "Scarlett", Map.of("listed", 8, "busy", ""));
    try (Program server = alsa.run(TONE.formatted(8))) {
      server.ready();
      Files.delete(card.resolve("busy"));
      awaitTone(card, 8, 8, 440);
      assertThat(card.resolve("default-8.pcm")).doesNotExist();
    }
  }

  @Test
  void aStereoPieceSharesABusyFirstCardThroughTheDefault() throws Exception {
    Path card = alsa.plug(0, "Scarlett", Map.of("busy", ""));
    try (Program server = alsa.run(TONE.formatted(2))) {
      server.ready();
      soon().until(() -> card.resolve("default-2.pcm").toFile().length() > 100_000);
    }
  }
}
