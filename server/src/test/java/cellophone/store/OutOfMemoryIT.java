package cellophone.store;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.Program;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Real processes with a small heap, and files that do not fit it. */
class OutOfMemoryIT {
  private static final Map<String, String> SMALL_HEAP = Map.of("CELLOPHONE_OPTS", "-Xmx104m");

  @TempDir Path folder;

  private void savePatchPlaying(String table, int port) throws Exception {
    Files.writeString(
        folder.resolve("p.yaml"),
        "audio: {device: none}\nosc: {port: 0}\nmodules: {t: {type: sequence, rate: 20, file: "
            + table
            + "}}\nstreams: [{from: t, to: "
            + port
            + "}]");
  }

  private static void awaitValue(OscClient wall, float value) {
    LivePiece.soon()
        .until(() -> wall.received().stream().anyMatch(each -> each.arguments().contains(value)));
  }

  @Test
  void aReloadThatRunsOutOfMemoryIsNamedAndTheNextSaveLoads() throws Exception {
    Files.writeString(folder.resolve("first.csv"), "0.25\n");
    Files.writeString(folder.resolve("huge.csv"), "0.123456\n".repeat(6_500_000));
    Files.writeString(folder.resolve("last.csv"), "0.75\n");
    try (OscClient wall = new OscClient(0, 0)) {
      savePatchPlaying("first.csv", wall.port());
      try (Program server = new Program(folder, SMALL_HEAP, Program.CELLOPHONE, "run", "p.yaml");
          OscClient client = new OscClient(server.ready(), 0)) {
        awaitValue(wall, 0.25f);
        savePatchPlaying("huge.csv", wall.port());
        LivePiece.soon().until(() -> server.err().contains("not reloaded"));
        assertThat(client.status().get("problems").toString())
            .contains("not reloaded", "memory", "-Xmx");
        savePatchPlaying("last.csv", wall.port());
        awaitValue(wall, 0.75f);
        LivePiece.soon().until(() -> client.status().get("problems").isEmpty());
      }
    }
  }
}
