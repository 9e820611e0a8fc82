package cellophone.audio;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.Program;
import cellophone.testing.PulseAudio;
import cellophone.testing.Sound;
import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Real sound servers that come and go. The piece listens to its own output, which tests the input
 * too.
 */
class SoundServersIT {
  private static final String PATCH =
      """
      osc: {port: 0}
      audio: {buffer: 4096}
      modules:
        tone:  {type: oscillator, waveform: sine, frequency: 440, gain: -12dB}
        out:   {type: output, in: tone}
        mic:   {type: input%s}
        heard: {type: level, in: mic}
      """;

  @TempDir Path folder;

  private static void awaitCard(OscClient client, boolean there) {
    LivePiece.soon()
        .untilAsserted(
            () -> {
              JsonNode status = client.status();
              assertThat(status.get("device").asText().equals("none"))
                  .as("%s", status)
                  .isEqualTo(!there);
              assertThat(status.get("problems").isEmpty()).as("%s", status).isEqualTo(there);
              client.send("/server/subscribe", "/heard/values").drain();
              assertThat((float) client.next("/heard/values").get(1) > 0.1)
                  .as("the input hears it")
                  .isEqualTo(there);
            });
  }

  @Test
  void pulseAudioComesLateIsFrozenAndIsKilled() throws Exception {
    Files.writeString(folder.resolve("p.yaml"), PATCH.formatted(""));
    PulseAudio pulse = new PulseAudio(folder);
    pulse.close();
    try (Program server =
            new Program(folder, pulse.environment, Program.CELLOPHONE, "run", "p.yaml");
        OscClient client = new OscClient(server.ready(), 0)) {
      for (int round = 0; round < 2; round++) {
        awaitCard(client, false);
        pulse = new PulseAudio(folder);
        awaitCard(client, true);
        if (round == 0) {
          pulse.server.signal("STOP");
          awaitCard(client, false);
          pulse.server.signal("CONT");
          awaitCard(client, true);
        }
        assertThat(pulse.record(0.5).strongest(100, 1000)).isCloseTo(440, within(3.0));
        pulse.close();
      }
      server.signal("TERM");
      assertThat(server.status()).isEqualTo(143);
      assertThat(server.err().lines())
          .allMatch(line -> line.matches("\\d{4}-.*"))
          .hasSizeLessThan(40);
    } finally {
      pulse.close();
    }
  }

  @Test
  void jackEndsAndComesBack() throws Exception {
    Files.writeString(folder.resolve("p.yaml"), PATCH.formatted(", device: 'jack:cellophone:out'"));
    String name = "test" + ProcessHandle.current().pid();
    Map<String, String> environment =
        Map.of("JACK_DEFAULT_SERVER", name, "JACK_NO_AUDIO_RESERVATION", "1");
    try (Program server =
            new Program(
                folder,
                environment,
                Program.CELLOPHONE,
                "run",
                "p.yaml",
                "--audio",
                "jack",
                "--set",
                "/audio/channels=8");
        OscClient client = new OscClient(server.ready(), 0)) {
      for (int round = 0; round < 2; round++) {
        awaitCard(client, false);
        try (Program jack =
            new Program(
                folder,
                environment,
                "jackd",
                "-n",
                name,
                "-r",
                "-d",
                "dummy",
                "-r",
                48_000,
                "-p",
                1024)) {
          awaitCard(client, true);
          try (Program recorder =
              new Program(
                  folder,
                  environment,
                  "jack_rec",
                  "-f",
                  "r.wav",
                  "-d",
                  1,
                  "-b",
                  16,
                  "cellophone:out_8")) {
            assertThat(recorder.status()).as(recorder.err()).isZero();
          }
          assertThat(Sound.read(folder.resolve("r.wav"), 0).strongest(100, 1000))
              .isCloseTo(440, within(3.0));
          jack.signal("TERM");
          jack.status();
        }
      }
      assertThat(server.err().lines()).allMatch(line -> line.matches("\\d{4}-.*"));
    }
  }

  @Test
  void theTestSoundGoesToEachSpeakerInTurn() throws Exception {
    try (PulseAudio pulse = new PulseAudio(folder)) {
      AtomicLong loud = new AtomicLong();
      Process recorder = pulse.listen((sample, nanos) -> loud.addAndGet(sample == 0 ? 0 : 1));
      try (Program test =
          new Program(
              folder, pulse.environment, Program.CELLOPHONE, "devices", "--test", "default")) {
        assertThat(test.status()).as(test.err()).isZero();
        assertThat(test.out()).isEqualTo("channel 1\nchannel 2\n");
      }
      recorder.destroy();
      assertThat(loud.get() / 48_000.0).as("seconds on the left").isBetween(0.5, 1.1);
    }
  }
}
