package cellophone.midi;

import static cellophone.testing.JackServer.stop;
import static cellophone.testing.LivePiece.soon;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.testing.JackServer;
import cellophone.testing.OscClient;
import cellophone.testing.Program;
import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A real server among JACK's own MIDI programs. */
class JackMidiIT {
  @TempDir Path folder;

  private static void awaitProblems(OscClient client, String... problems) {
    soon()
        .untilAsserted(
            () ->
                assertThat(client.status().get("problems"))
                    .extracting(JsonNode::asText)
                    .filteredOn(problem -> problem.contains("MIDI"))
                    .containsExactly(problems));
  }

  private static void awaitProblem(OscClient client, String part) {
    soon()
        .untilAsserted(() -> assertThat(client.status().get("problems").toString()).contains(part));
  }

  /** The sound is in JACK too, since one client's return must not free another that is in use. */
  @Test
  void notesPassThroughWhileThePeersAndJackComeAndGo() throws Exception {
    Files.writeString(
        folder.resolve("p.yaml"),
        """
        osc: {port: 0}
        audio: {device: jack, buffer: 4096}
        modules:
          keys:  {type: midi-in, device: "jack:seq"}
          synth: {type: midi-out, in: keys, transpose: 12, device: "jack:monitor"}
          loose: {type: midi-out, in: keys, device: jack}
        """);
    try (JackServer jack = new JackServer(folder);
        OscClient client =
            new OscClient(jack.run(Program.CELLOPHONE, "run", "p.yaml").ready(), 0)) {
      for (int round = 0; round < 2; round++) {
        awaitProblem(client, "'keys' is missing, since no JACK server is running");
        Program server = jack.start(1024, 2);
        Program monitor = jack.run("stdbuf", "-oL", "jack_midi_dump");
        awaitProblems(client, "the MIDI device 'jack:seq' of 'keys' is missing");

        // It holds its note for all but the last moment of every second.
        Program keys = jack.run("jack_midiseq", "seq", 48_000, 0, 60, 47_900);
        awaitProblems(client);
        soon()
            .untilAsserted(
                () -> assertThat(monitor.out()).as(monitor.err()).contains(": 90 48 40"));
        if (round == 0) {
          assertThat(jack.call(Program.CELLOPHONE, "devices"))
              .contains("jack:seq:out (in)", "jack:midi-monitor:input (out)");
          jack.call("jack_connect", "cellophone-midi-out:loose", "midi-monitor:input");
          client.send("/loose/spare", 16);
          soon().until(() -> monitor.out().contains(": 90 3c 40"));
          jack.call("jack_disconnect", "cellophone-midi-out:loose", "midi-monitor:input");
        } else {
          server.signal("STOP");
          awaitProblem(client, "'keys' is missing, since JACK has stalled");
          server.signal("CONT");
          awaitProblems(client);
        }

        stop(keys);
        awaitProblems(client, "the MIDI device 'jack:seq' of 'keys' is missing");
        soon()
            .alias("the last note is ended")
            .untilAsserted(
                () -> {
                  String heard = monitor.out();
                  assertThat(heard.lastIndexOf(": 80 48"))
                      .as("%s%nJACK said:%n%s", heard, server.err())
                      .isGreaterThan(heard.lastIndexOf(": 90 48"));
                });
        stop(monitor);
        stop(server);
      }
    }
  }

  private static void awaitSync(OscClient client, String state) {
    soon()
        .untilAsserted(
            () ->
                assertThat(client.status().get("sync").asText())
                    .isEqualTo("MIDI clock from 'jack:jack_midi_clock:mclk_out'" + state));
  }

  @Test
  void aClockIsFollowedAndPassedOnWithoutSoundInJack() throws Exception {
    Files.writeString(
        folder.resolve("p.yaml"),
        """
        osc: {port: 0}
        audio: {device: none}
        tempo: {sync: midi, device: "jack:jack_midi_clock", stop: wait, send: "jack:monitor"}
        modules: {wave: {type: lfo}}
        """);
    try (JackServer jack = new JackServer(folder)) {
      jack.start(1024, 2);
      Program server = jack.run(Program.CELLOPHONE, "run", "p.yaml");
      Program monitor = jack.run("stdbuf", "-oL", "jack_midi_dump");
      jack.awaitPort("midi-monitor:input");
      Program clock = jack.run("jack_midi_clock", "-b", 93, "-B", "-J", 5);
      try (OscClient client = new OscClient(server.ready(), 0)) {
        soon().until(() -> client.status().get("sync").asText().contains("mclk_out"));
        Program transport = jack.run("jack_transport");
        transport.type("play\n");
        soon()
            .untilAsserted(
                () -> {
                  client.send("/server/tempo");
                  assertThat((float) client.next("/server/tempo").get(0)).isCloseTo(93, within(1f));
                  assertThat(monitor.out()).containsPattern(": f[ab]");
                });
        awaitSync(client, "");
        int running = monitor.out().length();
        transport.type("stop\n");
        awaitSync(client, ", stopped");
        soon().until(() -> monitor.out().indexOf(": fc", running) > 0);

        int stopped = monitor.out().length();
        stop(clock);
        awaitProblem(client, "is silent; the piece plays on");
        soon()
            .untilAsserted(
                () ->
                    assertThat(monitor.out().substring(stopped))
                        .containsSubsequence(": f2", ": fb", ": f8"));
      }
    }
  }
}
