package cellophone.audio;

import static cellophone.testing.JackServer.stop;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.testing.JackServer;
import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.Program;
import cellophone.testing.PulseAudio;
import cellophone.testing.Sound;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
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
    try (JackServer jack = new JackServer(folder);
        Program server =
            jack.run(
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
        Program jackd = jack.start(1024, 8);
        awaitCard(client, true);
        jack.call("jack_rec", "-f", "r.wav", "-d", 1, "-b", 16, "cellophone:out_8");
        assertThat(Sound.read(folder.resolve("r.wav"), 0).strongest(100, 1000))
            .isCloseTo(440, within(3.0));
        stop(jackd);
      }
      assertThat(server.err().lines()).allMatch(line -> line.matches("\\d{4}-.*"));
    }
  }

  @Test
  void jackPortsWithoutATargetAreAProblemAndAreConnectedWhenItReturns() throws Exception {
    Files.writeString(
        folder.resolve("p.yaml"),
        """
        osc: {port: 0}
        audio: {device: "jack:jackrec", buffer: 4096, channels: 2}
        modules:
          tone: {type: oscillator, waveform: sine, frequency: 440}
          out:  {type: output, in: tone}
        """);
    try (JackServer jack = new JackServer(folder);
        Program jackd = jack.start(1024, 2);
        Program server = jack.run(Program.CELLOPHONE, "run", "p.yaml");
        OscClient client = new OscClient(server.ready(), 0)) {
      try (Program mono = startJackRecorder(jack, "mono.wav", 1)) {
        awaitProblems(client, "JACK has no port 'jackrec' to connect out_2 to");
        stop(mono);
      }
      awaitProblems(client, "JACK has no port 'jackrec' to connect out_1, out_2 to");

      try (Program stereo = startJackRecorder(jack, "stereo.wav", 2)) {
        awaitProblems(client);
        Path file = folder.resolve("stereo.wav");
        long before = Files.size(file);
        LivePiece.soon().until(() -> Files.size(file) > before + 4 * 48_000);
        byte[] bytes = Files.readAllBytes(file);
        int end = bytes.length / 4 * 4;
        Sound right =
            Sound.decode(Arrays.copyOfRange(bytes, end - 2 * 48_000, end), 2, false, 2, 1);
        assertThat(right.strongest(100, 1000)).isCloseTo(440, within(3.0));
        stop(stereo);
      }
      stop(jackd);
    }
  }

  @Test
  void jackWithFewerPhysicalPortsThanChannelsIsAProblemUntilTheRestAreRouted() throws Exception {
    Files.writeString(
        folder.resolve("p.yaml"),
        """
        osc: {port: 0}
        audio: {device: jack, buffer: 4096, channels: 3}
        modules: {tone: {type: oscillator}, out: {type: output, in: tone}}
        """);
    try (JackServer jack = new JackServer(folder);
        Program jackd = jack.start(1024, 2);
        Program server = jack.run(Program.CELLOPHONE, "run", "p.yaml");
        OscClient client = new OscClient(server.ready(), 0)) {
      awaitProblems(client, "JACK has no physical port to connect out_3 to");
      jack.call("jack_connect", "cellophone:out_3", "system:playback_1");
      awaitProblems(client);
      stop(jackd);
    }
  }

  /** Records until it is stopped. It connects its ports only to the server's silent input. */
  private static Program startJackRecorder(JackServer jack, String file, int channels)
      throws IOException {
    List<Object> command = new ArrayList<>(List.of("jack_rec", "-f", file, "-d", 600, "-b", 16));
    command.addAll(Collections.nCopies(channels, "system:capture_1"));
    return jack.run(command.toArray());
  }

  private static void awaitProblems(OscClient client, String... problems) {
    LivePiece.soon()
        .untilAsserted(
            () ->
                assertThat(client.status().get("problems"))
                    .extracting(JsonNode::asText)
                    .containsExactly(problems));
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
