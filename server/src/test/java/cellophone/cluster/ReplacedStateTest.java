package cellophone.cluster;

import static cellophone.testing.LivePiece.soon;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.Place;
import cellophone.live.LiveSession;
import cellophone.patch.Catalog;
import cellophone.patch.ClusterSettings;
import cellophone.patch.FlagOverride;
import cellophone.patch.Patch;
import cellophone.patch.PatchReader;
import cellophone.state.SavedState;
import cellophone.store.StateFolder;
import cellophone.testing.ClusterMachine;
import cellophone.testing.OscClient;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReplacedStateTest {
  @TempDir Path folder;

  private Patch patch(String machine) throws Exception {
    return new PatchReader(Catalog.load())
        .read(
            folder.resolve("p.yaml"),
            List.of(new FlagOverride("--node", ClusterSettings.LOCAL_MACHINE_ADDRESS, machine)));
  }

  @Test
  void aMachineThatTakesAnothersPieceWhileItPlaysKeepsItsOwnState() throws Exception {
    Files.writeString(
        folder.resolve("p.yaml"), ClusterMachine.cluster("500ms", "a", "b") + ClusterTest.CELLS);
    AtomicReference<LiveSession.Options> ofSecond = new AtomicReference<>();
    try (StateFolder states = new StateFolder(folder);
        ClusterMachine a = new ClusterMachine(patch("a"));
        OscClient client = a.client();
        ClusterMachine b =
            new ClusterMachine(
                patch("b"),
                "",
                "1",
                options -> {
                  options.state = states;
                  options.saveEvery = 0.2;
                  ofSecond.set(options);
                })) {
      ClusterMachine.awaitInStep(client, 2);
      soon().until(() -> Files.exists(folder.resolve("state")));
      // This leaves the leader's chain of commands, as a split of the network does.
      soon().until(ofSecond.get().cluster::rejoin);
      Path copy = folder.resolve("state.replaced.1");
      soon().until(() -> Files.exists(copy));
      assertThat(SavedState.read(copy, Place.MESSAGE, part -> false).seed())
          .isEqualTo(b.engine().patch().seed());
    }
  }
}
