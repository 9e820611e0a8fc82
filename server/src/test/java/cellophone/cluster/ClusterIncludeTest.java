package cellophone.cluster;

import static cellophone.testing.LivePiece.soon;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.testing.ClusterMachine;
import cellophone.testing.OscClient;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ClusterIncludeTest {
  @TempDir Path folder;

  private static String grid(int width) {
    return "groups: {wall: {modules: {cells: {type: cyclic, height: 4, width: %d}}}}"
        .formatted(width);
  }

  private ClusterMachine start(String name, String patch, int width) throws Exception {
    Path own = Files.createDirectory(folder.resolve(name));
    Files.writeString(own.resolve("walls.yaml"), grid(width));
    Path file = Files.writeString(own.resolve("p.yaml"), patch);
    return ClusterMachine.ofFile(name, file, options -> {});
  }

  private static void awaitWidth(int width, OscClient... clients) {
    for (OscClient client : clients) {
      soon()
          .until(
              () ->
                  client
                      .send("/server/subscribe", "/wall/grid")
                      .next("/wall/grid")
                      .get(1)
                      .equals(width));
    }
  }

  @Test
  void everyMachinePlaysTheIncludedTextThatWasLastSavedOnAny() throws Exception {
    String patch =
        ClusterMachine.cluster("300ms", "a", "b")
            + "include: walls.yaml\nosc: {port: 0}\nmodules: {wall: {type: wall}}\n";
    try (ClusterMachine a = start("a", patch, 10);
        OscClient first = a.client()) {
      ClusterMachine.awaitInStep(first, 1);
      try (ClusterMachine b = start("b", patch, 20);
          OscClient second = b.client()) {
        ClusterMachine.awaitInStep(second, 2);
        awaitWidth(10, first, second);

        Files.delete(folder.resolve("b/walls.yaml"));
        Files.writeString(folder.resolve("a/more.yaml"), grid(11));
        Files.writeString(folder.resolve("a/walls.yaml"), "include: more.yaml");
        awaitWidth(11, first, second);
        assertThat(first.status().get("problems").toString()).doesNotContain("more.yaml");

        Files.writeString(folder.resolve("b/walls.yaml"), grid(12));
        awaitWidth(12, first, second);
        ClusterMachine.awaitInStep(first, 2);
      }
    }
  }
}
