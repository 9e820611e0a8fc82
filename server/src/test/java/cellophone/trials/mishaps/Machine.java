package cellophone.trials.mishaps;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.testing.OscClient;
import cellophone.testing.Program;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** One computer of the trial: its files, its disk, the causes in force on it, and its server. */
final class Machine implements AutoCloseable {
  /** The launcher under trial, which may be another build's. */
  private static final String LAUNCHER = System.getProperty("launcher", Program.CELLOPHONE);

  static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  final String name;
  final Path patch;
  final Path table;
  final SmallDisk disk;
  final Archive archive;

  /** The scenes that have been seen on its disk. */
  final Map<String, Integer> savedScenes = new TreeMap<>();

  /** What a problem must say of its bad patch, and of its bad table, as patterns; else null. */
  String patchFault;

  String tableFault;

  /** Whether the table's module is sure to be playing, even if its file has gone bad. */
  boolean holdsTable = true;

  /** Whether that module is sure to be left out, since its file has been bad from the start. */
  boolean lacksTable;

  /** Whether the server was started on a read-only disk, and so has no file open on it. */
  boolean startedReadOnly;

  /** Whether its newest state has been damaged since it last saved, which leaves it only one. */
  boolean hasDamagedState;

  /** Whether the webhook has been seen to have a problem of this server's. */
  boolean hasAlerted;

  private final Path folder;
  private Program server;
  private OscClient client;

  Machine(Path folder, String name) throws IOException {
    this.name = name;
    this.folder = Files.createDirectories(folder.resolve(name));
    patch = this.folder.resolve("piece.yaml");
    table = this.folder.resolve("table.csv");
    disk = new SmallDisk(this.folder.resolve("disk"));
    archive = new Archive(disk.path());
  }

  /** Saves by renaming, as editors do. */
  static void save(Path file, String text) throws IOException {
    Files.move(Files.writeString(Path.of(file + "~"), text), file, StandardCopyOption.ATOMIC_MOVE);
  }

  boolean isUp() {
    return client != null;
  }

  boolean patchIsBad() {
    return patchFault != null;
  }

  boolean tableIsBad() {
    return tableFault != null;
  }

  boolean canReload() {
    return isUp() && !patchIsBad() && (!tableIsBad() || lacksTable);
  }

  boolean isWell() {
    return canReload() && !tableIsBad() && disk.isSound();
  }

  void launch(ShiftedClock clock, boolean inCluster) throws IOException {
    Path mounted = folder.resolve("disk");
    List<Object> command = new ArrayList<>(disk.prefix());
    command.addAll(List.of("env", "CELLOPHONE_OPTS=-Xmx256m -XX:TieredStopAtLevel=1"));
    command.addAll(clock.environment());
    command.addAll(
        List.of(
            LAUNCHER,
            "run",
            patch,
            "--audio",
            "none",
            "--state",
            mounted.resolve("state"),
            "--save-every",
            "0.1s",
            "--journal",
            mounted.resolve("journal"),
            "--log",
            mounted.resolve("log")));
    command.addAll(clock.flags());
    command.addAll(inCluster ? List.of("--node", name) : List.of());
    disk.topUp();
    server = new Program(folder, Map.of(), command.toArray());
    holdsTable = !tableIsBad();
    lacksTable = tableIsBad();
    startedReadOnly = disk.condition() == SmallDisk.Condition.READ_ONLY;
  }

  void awaitReady() throws IOException {
    client = new OscClient(server.ready(), 0);
    if (server.err().contains("so this one begins")) {
      // It has not heard the others in time, so it goes on from its own state and saves over that.
      archive.forgetReplaced();
    }
  }

  /** Ends the server by {@code kill -9}. */
  void kill() {
    if (server != null) {
      server.close();
    }
    if (client != null) {
      client.close();
    }
    client = null;
  }

  void stop() throws Exception {
    server.signal("TERM");
    assertThat(server.status()).as("the status after SIGTERM").isEqualTo(143);
    kill();
  }

  OscClient client() {
    return client;
  }

  URI address(String scheme, String path) {
    return URI.create(server.url().replaceFirst("http", scheme) + path);
  }

  HttpResponse<String> get(String path) throws Exception {
    return HTTP.send(
        HttpRequest.newBuilder(address("http", path)).timeout(Duration.ofMinutes(1)).build(),
        HttpResponse.BodyHandlers.ofString());
  }

  boolean hasDied() {
    return isUp() && !server.process.isAlive();
  }

  /** The causes in force, and the end of the log. */
  String describe() {
    List<String> log = server == null ? List.of() : server.err().lines().toList();
    return "%s: up %s, bad patch %s, bad table %s, disk %s\n  %s"
        .formatted(
            name,
            isUp(),
            patchFault,
            tableFault,
            disk.condition(),
            String.join("\n  ", log.subList(Math.max(0, log.size() - 15), log.size())));
  }

  @Override
  public void close() {
    kill();
    disk.close();
  }
}
