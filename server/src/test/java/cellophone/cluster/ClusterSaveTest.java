package cellophone.cluster;

import static cellophone.testing.LivePiece.soon;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.testing.ClusterMachine;
import cellophone.testing.OscClient;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ClusterSaveTest {
  @TempDir Path folder;

  private ClusterMachine start(String name, String patch) throws Exception {
    Path file = Files.writeString(folder.resolve(name + ".yaml"), patch);
    return ClusterMachine.ofFile(name, file, options -> options.editToken = "token");
  }

  @Test
  void aFollowerSavesWhatWasSetOnTheLeaderAndAllPlayItsText() throws Exception {
    String patch =
        ClusterMachine.cluster("300ms", "a", "b")
            + "osc: {port: 0}\nmodules: {cells: {type: cyclic, height: 4, width: 8, rate: 10}}\n";
    try (ClusterMachine a = start("a", patch);
        OscClient first = a.client()) {
      ClusterMachine.awaitInStep(first, 1);
      try (ClusterMachine b = start("b", patch);
          OscClient second = b.client()) {
        ClusterMachine.awaitInStep(second, 2);
        first.send("/cells/width", 9).send("/cells/rate", 20).send("/server/store", "calm");
        soon().until(() -> second.status().get("scenes").toString().contains("calm"));

        assertThat(second.send("/server/save").next("/server/saved").arguments())
            .containsExactly(2, 1, 0);
        second.send("/cells/rate", 25).send("/server/store", "quick").send("/server/save");
        assertThat(second.next("/server/saved").arguments()).containsExactly(1, 1, 0);
        String saved = Files.readString(folder.resolve("b.yaml"));
        assertThat(saved).contains("width: 9, rate: 25}", "calm:", "/cells/rate: 20");
        for (ClusterMachine each : List.of(a, b)) {
          soon().until(() -> each.engine().patch().source().text().equals(saved));
        }
        ClusterMachine.awaitInStep(first, 2);

        assertThat(first.send("/server/forget", "calm").next("/server/error").get(1))
            .asString()
            .contains("is written in the patch");
        assertThat(first.send("/server/save").next("/server/error").get(1))
            .asString()
            .contains("is not the patch that is playing");
        assertThat(folder.resolve("a.yaml")).hasContent(patch);
      }
    }
  }
}
