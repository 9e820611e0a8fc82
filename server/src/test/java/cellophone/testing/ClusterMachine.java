package cellophone.testing;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.cluster.Cluster;
import cellophone.engine.Engine;
import cellophone.live.LiveSession;
import cellophone.live.RunLoop;
import cellophone.patch.BadPatch;
import cellophone.patch.Catalog;
import cellophone.patch.ClusterSettings;
import cellophone.patch.FlagOverride;
import cellophone.patch.Patch;
import cellophone.patch.PatchReader;
import cellophone.stream.Pcm;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;

/** One machine of a cluster, within this process. */
public final class ClusterMachine implements AutoCloseable {
  private final RunLoop runLoop;
  private final AtomicReference<LiveSession> first = new AtomicReference<>();
  private volatile Throwable failure;

  public ClusterMachine(
      Patch patch, String secret, String release, Consumer<LiveSession.Options> choose) {
    LiveSession.Options options = new LiveSession.Options();
    options.format = Pcm.FLOAT_32;
    choose.accept(options);
    options.cluster = new Cluster(patch, secret, release);
    runLoop = new RunLoop(options);
    Daemon.start(
        "test-room",
        () -> {
          try {
            runLoop.play(patch, first::set);
          } catch (Exception e) {
            failure = e;
          }
        });
  }

  public ClusterMachine(Patch patch) {
    this(patch, "", "1", options -> {});
  }

  /** The machine of that name, which plays a file and watches it. */
  public static ClusterMachine ofFile(String name, Path file, Consumer<LiveSession.Options> choose)
      throws BadPatch {
    FlagOverride node = new FlagOverride("--node", ClusterSettings.LOCAL_MACHINE_ADDRESS, name);
    return new ClusterMachine(
        new PatchReader(Catalog.load()).read(file, List.of(node)),
        "",
        "1",
        choose.andThen(options -> options.watch = file));
  }

  /** A {@code cluster} key with free ports of loopback. */
  public static String cluster(String latency, String... names) throws IOException {
    List<DatagramSocket> free = new ArrayList<>();
    List<String> nodes = new ArrayList<>();
    for (String name : names) {
      free.add(new DatagramSocket(0, InetAddress.getLoopbackAddress()));
      nodes.add(name + ": " + free.get(free.size() - 1).getLocalPort());
    }
    free.forEach(DatagramSocket::close);
    return "cluster: {latency: %s, nodes: {%s}}\n".formatted(latency, String.join(", ", nodes));
  }

  /** Waits for the machine's first session. Later sessions use the same ports. */
  public LiveSession session() {
    LivePiece.soon().until(() -> first.get() != null || failure != null);
    assertThat(failure).isNull();
    return first.get();
  }

  public Engine engine() {
    return session().engine();
  }

  public OscClient client() throws IOException {
    return new OscClient(session().oscAddress().getPort(), 0);
  }

  /** The status of each machine as that client's server sees it, by name. */
  public static Map<String, JsonNode> machines(OscClient client) throws IOException {
    Map<String, JsonNode> machines = new TreeMap<>();
    client.status().get("machines").forEach(each -> machines.put(each.get("name").asText(), each));
    return machines;
  }

  /** Waits until that client's server sees {@code count} machines in step, the leader included. */
  public static void awaitInStep(OscClient client, int count) {
    LivePiece.soon()
        .pollInterval(Duration.ofMillis(100))
        .untilAsserted(
            () -> {
              List<String> states =
                  machines(client).values().stream()
                      .map(each -> each.get("state").asText())
                      .toList();
              assertThat(states)
                  .containsOnlyOnce("leading")
                  .filteredOn("in step"::equals)
                  .hasSize(count - 1);
            });
  }

  @Override
  public void close() throws IOException {
    runLoop.close();
  }
}
