package cellophone.cluster;

import static cellophone.testing.LivePiece.soon;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.patch.BadPatch;
import cellophone.patch.Catalog;
import cellophone.patch.ClusterSettings;
import cellophone.patch.FlagOverride;
import cellophone.patch.Patch;
import cellophone.patch.PatchReader;
import cellophone.testing.ClusterMachine;
import cellophone.testing.OscClient;
import cellophone.testing.Piece;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Two machines with a folder each, of which one lacks a file that the agreed patch names. */
class MissingFileTest {
  private static final String GLIDER = "x = 3, y = 3\nbob$2bo$3o!";

  @TempDir Path folder;

  private Path write(String machine, String name, String text) throws IOException {
    return Files.writeString(Files.createDirectories(folder.resolve(machine)).resolve(name), text);
  }

  private ClusterMachine start(String machine, Speaker speaker) throws BadPatch {
    Path file = folder.resolve(machine).resolve("p.yaml");
    Patch patch =
        new PatchReader(Catalog.load())
            .read(
                file,
                List.of(
                    new FlagOverride("--node", ClusterSettings.LOCAL_MACHINE_ADDRESS, machine)));
    return new ClusterMachine(
        patch,
        "",
        "1",
        options -> {
          options.watch = file;
          speaker.plugInto(options);
        });
  }

  private static void awaitReported(OscClient lacking, OscClient other) {
    soon()
        .pollInterval(Duration.ofMillis(100))
        .untilAsserted(
            () -> {
              assertThat(lacking.status().get("problems").toString())
                  .contains("'more' is left out", "s.rle");
              assertThat(other.status().get("problems").toString())
                  .contains("'a' plays without more");
              assertThat(ClusterMachine.machines(other).get("a").get("state").asText())
                  .isEqualTo("incomplete");
              assertThat(ClusterMachine.machines(other).get("b").get("state").asText())
                  .isEqualTo("leading");
            });
  }

  @Test
  void aMachineWhoseOwnPatchExceedsTheHeapReportsThatWhenItHasJoined() throws Exception {
    String yaml = ClusterMachine.cluster("500ms", "a", "b") + ClusterTest.CELLS;
    write("a", "p.yaml", yaml);
    write("b", "p.yaml", yaml);
    try (ClusterMachine a = start("a", new Speaker())) {
      a.session();
      StringBuilder huge = new StringBuilder(yaml);
      for (int i = 0; i < 20; i++) {
        huge.append("  huge" + i + ": {type: hodgepodge, width: 7000, height: 7000}\n");
      }
      write("b", "p.yaml", huge.toString());
      try (ClusterMachine b = start("b", new Speaker());
          OscClient client = b.client()) {
        soon()
            .untilAsserted(
                () ->
                    assertThat(client.status().get("problems").toString())
                        .contains("could not play its own patch", "memory"));
      }
    }
  }

  @Test
  void itPlaysTheRestIsReportedRestartsAndIsHealedByTheFile() throws Exception {
    String yaml = ClusterMachine.cluster("500ms", "a", "b") + ClusterTest.CELLS;
    write("a", "p.yaml", yaml);
    write("b", "p.yaml", yaml);
    write("b", "s.rle", GLIDER);
    Speaker speaker = new Speaker();
    ClusterMachine founder = start("a", speaker);
    try (founder;
        OscClient first = founder.client();
        ClusterMachine b = start("b", new Speaker());
        OscClient second = b.client()) {
      ClusterMachine.awaitInStep(second, 2);
      write(
          "b",
          "p.yaml",
          yaml
              + "  more: {type: life, width: 16, height: 16, rate: 20, revive: off, start: s.rle}\n");
      awaitReported(first, second);
      second.bundle(
          1, OscClient.message("/more/width", 20), OscClient.message("/tone/frequency", 400));
      speaker.awaitTone(400);
      long divergences = founder.engine().scheduler().divergences();
      int mends = ClusterMachine.machines(first).get("a").get("mends").asInt();
      long later = founder.engine().time() + 4 * Piece.RATE;
      soon().until(() -> founder.engine().time() > later);
      // A busy machine may miss a command's time, and take the other's state for that.
      assertThat(ClusterMachine.machines(first).get("a").get("mends").asLong())
          .isLessThanOrEqualTo(
              mends
                  + (divergences > 0 ? 1 : 0)
                  + founder.engine().scheduler().divergences()
                  - divergences);

      founder.close();
      try (ClusterMachine a = start("a", new Speaker());
          OscClient again = a.client()) {
        awaitReported(again, second);
        second.send("/more/height", 24);
        soon().until(() -> b.engine().patch().module("more").setting("height").equals(24));
        int generation = second.send("/server/subscribe", "/more/grid").next("/more/show").whole(0);
        write("a", "s.rle", GLIDER);
        ClusterMachine.awaitInStep(second, 2);
        ClusterTest.assertSameState(a, b);
        OscClient.Received grid = again.send("/server/subscribe", "/more/grid").next("/more/show");
        assertThat(List.of(grid.whole(1), grid.whole(2))).containsExactly(20, 24);
        assertThat(grid.whole(0))
            .as("the generation of the machine that had it all along")
            .isGreaterThan(generation + 20);
        soon()
            .until(
                () ->
                    second.status().get("problems").isEmpty()
                        && again.status().get("problems").isEmpty());
      }
    }
  }
}
