package cellophone.engine;

import static java.lang.Integer.parseInt;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.testing.ClusterMachine;
import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.Program;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Real processes with a small heap. */
class MemoryBudgetIT {
  private static final Map<String, String> SMALL_HEAP = Map.of("CELLOPHONE_OPTS", "-Xmx104m");

  @TempDir Path folder;

  private void writePatch(int width) throws IOException {
    Files.writeString(
        folder.resolve("p.yaml"),
        """
        audio: {device: none}
        osc: {port: 0}
        modules: {cells: {type: hodgepodge, width: %d, height: 1000, rate: 0, start: blank}}
        """
            .formatted(width));
  }

  private Program runWithState() throws IOException {
    return new Program(
        folder,
        SMALL_HEAP,
        Program.CELLOPHONE,
        "run",
        "p.yaml",
        "--state",
        "state",
        "--journal",
        "journal");
  }

  /** Waits for a frame that is wider than it is high, and whose first cell has that state. */
  private static void awaitWideGrid(OscClient client, int state) {
    client.send("/server/subscribe", "/cells/grid");
    LivePiece.soon()
        .until(
            () ->
                client.drain().stream()
                    .anyMatch(
                        each ->
                            each.address().equals("/cells/grid")
                                && each.whole(1) > each.whole(2)
                                && each.whole(3) == 0
                                && each.whole(4) == state));
  }

  @Test
  void theLargestShapeThatIsAcceptedIsAlsoResumed() throws Exception {
    writePatch(10);
    try (Program server = runWithState();
        OscClient client = new OscClient(server.ready(), 0)) {
      String refusal = client.send("/cells/width", 60_000).next("/server/error").get(1).toString();
      client.send("/cells/width", widestThatFits(refusal));
      awaitWideGrid(client, 0);
      awaitWideGrid(client.send("/cells/paint", 0, 0, 7, 2), 7);
      server.signal("TERM");
      server.status();
    }
    try (Program server = runWithState();
        OscClient client = new OscClient(server.ready(), 0)) {
      awaitWideGrid(client, 7);
      // Once the journal has the resumed snapshot, there is room to replace the grid.
      LivePiece.soon().until(() -> hasWholeSnapshot(folder.resolve("journal")));
      client.send("/cells/height", 600);
      awaitWideGrid(client, 0);
      assertThat(client.status().get("problems")).isEmpty();
    }
  }

  /** The snapshot is in the first line. */
  private static boolean hasWholeSnapshot(Path journal) throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(journal.toFile(), "r")) {
      file.seek(Math.max(0, file.length() - 1));
      return file.length() > 20 << 20 && file.read() == '\n';
    }
  }

  private Program runMachine(String name) throws IOException {
    return new Program(
        folder, SMALL_HEAP, Program.CELLOPHONE, "run", "p.yaml", "--node", name, "--state", name);
  }

  @Test
  void theLargestPatchThatAClusterAcceptsCanBeJoined() throws Exception {
    String text =
        ClusterMachine.cluster("1s", "a", "b")
            + """
            audio: {device: none}
            osc: {port: 0}
            modules: {cells: {type: hodgepodge, width: %d, height: 1000, rate: 0}}
            """;
    Files.writeString(folder.resolve("p.yaml"), text.formatted(60_000));
    try (Program refused = runMachine("a")) {
      assertThat(refused.status()).isEqualTo(2);
      Files.writeString(folder.resolve("p.yaml"), text.formatted(widestThatFits(refused.err())));
    }
    try (Program first = runMachine("a");
        OscClient toFirst = new OscClient(first.ready(), 0)) {
      awaitWideGrid(toFirst.send("/cells/paint", 0, 0, 7, 2), 7);
      try (Program second = runMachine("b");
          OscClient toSecond = new OscClient(second.ready(), 0)) {
        assertThat(second.err()).as(first.err()).contains("joins the piece of 'a'");
        awaitWideGrid(toSecond, 7);
        assertThat(first.err() + second.err()).doesNotContain("OutOfMemoryError");
      }
    }
  }

  /** Works it out from the refusal of a width of 60,000. */
  private static int widestThatFits(String refusal) {
    Matcher megabytes = Pattern.compile("needs (\\d+) MB.* there are (\\d+) MB").matcher(refusal);
    assertThat(megabytes.find()).as(refusal).isTrue();
    return 60_000 * parseInt(megabytes.group(2)) / (parseInt(megabytes.group(1)) + 1);
  }

  @Test
  void aPatchThatCouldNotBeResumedIsRefusedOnlyWithAState() throws Exception {
    writePatch(5000);
    try (Program server = runWithState()) {
      assertThat(server.status()).isEqualTo(2);
      assertThat(server.err()).contains("to resume from a snapshot", "'cells' takes");
    }
    try (Program server = new Program(folder, SMALL_HEAP, Program.CELLOPHONE, "run", "p.yaml");
        OscClient client = new OscClient(server.ready(), 0)) {
      awaitWideGrid(client, 0);
    }
  }
}
