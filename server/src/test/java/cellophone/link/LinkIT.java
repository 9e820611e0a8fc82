package cellophone.link;

import static cellophone.testing.LivePiece.soon;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.testing.JackServer;
import cellophone.testing.NetworkNamespace;
import cellophone.testing.Program;
import cellophone.testing.Vectors;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A real server beside LinkHut, on a network of their own. */
class LinkIT {
  private static final String PATCH =
      "audio: {device: none}\ntempo: {bpm: 77, sync: %s}\nmodules: {wave: {type: lfo}}";
  private static final int LINK_PORT = 20808;

  @TempDir Path folder;
  private JackServer jack;
  private Program server;

  private String get(String path) throws Exception {
    return jack.call("curl", "-s", server.url() + path);
  }

  /** Each look starts a program, so they are few. */
  private static void await(ThrowingRunnable assertion) {
    soon().pollInterval(Duration.ofMillis(200)).untilAsserted(assertion);
  }

  private void awaitTempo(double bpm) {
    await(
        () ->
            assertThat(
                    Vectors.JSON.readTree(get("server/tempo?VALUE")).get("VALUE").get(0).asDouble())
                .isCloseTo(bpm, within(0.1)));
  }

  @Test
  void itListensOnlyWhenAskedAndFollowsAPeerThatComesAndGoes() throws Exception {
    Path patch = Files.writeString(folder.resolve("p.yaml"), PATCH.formatted("none"));
    try (NetworkNamespace network = new NetworkNamespace(folder);
        JackServer programs = new JackServer(folder, network.prefix())) {
      jack = programs;
      server = jack.run(Program.CELLOPHONE, "run", "p.yaml");
      jack.start(1024, 2);
      server.ready();
      assertThat(network.udpPorts()).doesNotContain(LINK_PORT);
      Files.writeString(patch, PATCH.formatted("link"));
      await(() -> assertThat(network.udpPorts()).contains(LINK_PORT));

      Program hut = jack.run("LinkHut");
      hut.type("a");
      awaitTempo(120);
      hut.type("e");
      awaitTempo(121);
      hut.type("q");
      await(
          () ->
              assertThat(get("health"))
                  .contains("no Link session is heard; the piece plays on", "sync"));
      awaitTempo(121);

      hut = jack.run("LinkHut");
      hut.type("a");
      awaitTempo(120);
      await(() -> assertThat(get("health")).doesNotContain("Link"));
      hut.type("q");

      Files.writeString(patch, PATCH.formatted("none"));
      await(() -> assertThat(network.udpPorts()).doesNotContain(LINK_PORT));
      assertThat(get("health")).doesNotContain("Link");
    }
  }
}
