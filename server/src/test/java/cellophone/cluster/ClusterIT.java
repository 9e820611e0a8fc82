package cellophone.cluster;

import static cellophone.testing.LivePiece.soon;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.Place;
import cellophone.state.SavedState;
import cellophone.testing.ClusterMachine;
import cellophone.testing.Configs;
import cellophone.testing.OscClient;
import cellophone.testing.Program;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.AfterTestExecutionCallback;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Three real servers. The latency is long, so that a busy machine misses no stamp. */
class ClusterIT {
  private static final List<String> NAMES = List.of("a", "b", "c");

  @TempDir Path folder;

  private final Map<String, Program> servers = new TreeMap<>();
  private final Map<String, OscClient> clients = new TreeMap<>();
  private final Map<String, OscClient> viewers = new TreeMap<>();
  private final Random random = new Random(8);

  /** For each machine, the cells of each generation. */
  private final Map<String, NavigableMap<Integer, List<Object>>> seen = new TreeMap<>();

  @RegisterExtension
  final AfterTestExecutionCallback logsOfAFailure =
      test -> test.getExecutionException().ifPresent(failure -> System.err.println(logs()));

  @BeforeEach
  void writeThePatch() throws IOException {
    StringBuilder streams = new StringBuilder("streams:\n");
    for (String name : NAMES) {
      viewers.put(name, new OscClient(0, 0));
      seen.put(name, new TreeMap<>());
      streams.append(
          "  - {from: cells, fps: 1000, to: %d, node: %s}\n"
              .formatted(viewers.get(name).port(), name));
    }
    Files.writeString(folder.resolve("secret"), "what the three of them share\r\n");
    Files.writeString(
        folder.resolve("p.yaml"),
        ClusterMachine.cluster("1s", "a", "b", "c")
            + """
            seed: random
            audio: {device: none}
            osc: {port: 0}
            modules:
              cells: {type: voter, width: 12, height: 12, rate: 40, keep: 0.5, revive: off}
              tone:  {type: oscillator}
              mark:  {type: lfo, waveform: saw, frequency: 0, rate: 10}
              out:   {type: output, in: tone, node: b}
            """
            + streams);
  }

  @AfterEach
  void stopServers() {
    servers.values().forEach(Program::close);
    Stream.concat(clients.values().stream(), viewers.values().stream()).forEach(OscClient::close);
  }

  private void start(String name, Object... flags) throws IOException {
    List<Object> command =
        new ArrayList<>(
            List.of(Program.CELLOPHONE, "run", "p.yaml", "--node", name, "--secret", "secret"));
    command.addAll(List.of(flags));
    servers.put(name, new Program(folder, Map.of(), command.toArray()));
    OscClient before = clients.put(name, new OscClient(servers.get(name).ready(), 0));
    if (before != null) {
      before.close();
    }
  }

  /** Sends random commands. One that landed a generation off would change all later generations. */
  private void command(int count, String... names) throws InterruptedException {
    for (int i = 0; i < count; i++) {
      OscClient client = clients.get(names[random.nextInt(names.length)]);
      switch (random.nextInt(4)) {
        case 0 -> client.send("/cells/rate", 30 + random.nextFloat() * 30);
        case 1 -> client.send("/cells/keep/ramp", random.nextFloat() / 2, 0.1f);
        default ->
            client.send(
                "/cells/paint", random.nextInt(12), random.nextInt(12), random.nextInt(20), 2);
      }
      Thread.sleep(random.nextInt(12));
    }
  }

  /** Waits until that machine streams the value that was sent to {@code /mark/phase}. */
  private void awaitMark(String name, float value) {
    OscClient client = clients.get(name).send("/server/subscribe", "/mark/values");
    soon()
        .until(
            () ->
                Math.abs((float) client.send("/server/ping").next("/mark/values").get(1) - value)
                    < 0.01);
    client.send("/server/unsubscribe", "/mark/values");
  }

  private int newest(String name) {
    viewers.get(name).received().stream()
        .filter(each -> each.address().equals("/cells/grid"))
        .forEach(each -> seen.get(name).put(each.whole(0), each.arguments()));
    return seen.get(name).isEmpty() ? -1 : seen.get(name).lastKey();
  }

  /**
   * Compares the grids from that generation until every command has landed. Returns the last
   * generation compared.
   */
  private int assertIdentical(int from, String... names) {
    int to = Math.max(from, newest(names[0])) + 100;
    soon().until(() -> Stream.of(names).allMatch(name -> newest(name) > to));
    Map<Integer, List<Object>> first = seen.get(names[0]).subMap(from, to);
    for (String name : names) {
      Map<Integer, List<Object>> own = seen.get(name).subMap(from, to);
      // A stream leaves out a frame that is overdue.
      assertThat(own.size()).isGreaterThan((to - from) / 2);
      own.forEach(
          (generation, cells) ->
              assertThat(cells)
                  .as("%s at %d: %s", name, generation, logs())
                  .isEqualTo(first.getOrDefault(generation, cells)));
    }
    assertThat(new HashSet<>(first.values().stream().map(each -> each.subList(4, 148)).toList()))
        .hasSizeGreaterThan(40);
    return to;
  }

  private Object logs() {
    return new Object() {
      @Override
      public String toString() {
        return servers.entrySet().stream()
            .map(each -> "\n" + each.getKey() + ":\n" + each.getValue().err())
            .collect(joining());
      }
    };
  }

  @Test
  void theyStreamIdenticalGenerationsThroughCommandsAKillAFreezeAndARejoin() throws Exception {
    for (String name : NAMES) {
      start(name);
    }
    ClusterMachine.awaitInStep(clients.get("c"), 3);
    assertThat(ClusterMachine.machines(clients.get("c")).get("a").get("state").asText())
        .isEqualTo("leading");
    int start = newest("a") + 10;
    command(400, "a", "b", "c");
    int from = assertIdentical(start, "a", "b", "c");

    command(50, "b", "c");
    servers.get("a").close();
    command(150, "b", "c");
    clients.get("c").send("/mark/phase", 0.25f);
    awaitMark("b", 0.25f);
    soon()
        .untilAsserted(
            () ->
                assertThat(clients.get("b").status().get("problems").toString())
                    .contains("the machine 'a' is away"));
    assertIdentical(from, "b", "c");

    start("a");
    ClusterMachine.awaitInStep(clients.get("a"), 3);
    awaitMark("a", 0.25f);
    int rejoined = newest("b") + 10;
    command(150, "a", "b", "c");
    assertIdentical(rejoined, "a", "b", "c");

    // By now, b is the leader.
    servers.get("b").signal("STOP");
    command(100, "a", "c");
    clients.get("a").send("/mark/phase", 0.75f);
    awaitMark("c", 0.75f);
    servers.get("b").signal("CONT");
    awaitMark("b", 0.75f);
    soon().until(() -> servers.get("b").err().contains("has taken the state of"));
    ClusterMachine.awaitInStep(clients.get("b"), 3);
    int resumed = newest("c") + 10;
    command(150, "a", "b", "c");
    assertIdentical(resumed, "a", "b", "c");
    assertIdentical(rejoined, "a", "c");
  }

  private void storeMark(String name, String scene, float value) {
    clients.get(name).send("/mark/phase", value);
    awaitMark(name, value);
    clients.get(name).send("/server/store", scene);
    awaitScene(name, scene);
  }

  private void awaitScene(String name, String scene) {
    soon()
        .untilAsserted(
            () ->
                assertThat(clients.get(name).status().get("scenes"))
                    .extracting(JsonNode::asText)
                    .contains(scene));
  }

  /**
   * A machine that was only frozen finds the blank one playing, and takes its state or starts anew.
   */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aBlankMachineThatStartsFirstDestroysNeitherTheScenesNorTheStateOfAnother(boolean frozen)
      throws Exception {
    start("b", "--state", "b");
    storeMark("b", "only", 0.25f);
    storeMark("b", "both", 0.75f);
    servers.get("b").signal(frozen ? "STOP" : "TERM");
    if (!frozen) {
      servers.get("b").status();
    }

    start("a");
    storeMark("a", "both", 0.5f);
    if (frozen) {
      servers.get("b").signal("CONT");
    } else {
      start("b", "--state", "b");
    }
    // A machine that starts anew loses its subscribers, so nobody subscribes before that is over.
    ClusterMachine.awaitInStep(clients.get("a"), 2);
    awaitScene("a", "only");
    clients.get("a").send("/server/scene", "only");
    awaitMark("a", 0.25f);
    awaitMark("b", 0.25f);
    clients.get("a").send("/server/scene", "both (b)");
    awaitMark("a", 0.75f);
    awaitMark("b", 0.75f);
    clients.get("b").send("/server/scene", "both");
    awaitMark("a", 0.5f);
    awaitMark("b", 0.5f);
    assertThat(clients.get("b").status().get("scenes")).hasSize(3);
    soon().until(() -> Files.exists(folder.resolve("b/state.replaced.1")));
    SavedState replaced =
        SavedState.read(
            Files.readAllBytes(folder.resolve("b/state.replaced.1")), Place.of("p.yaml", folder));
    assertThat(replaced.scenes().plain().toString()).contains("only").doesNotContain("(b)");
  }

  @Test
  void aSingleMachineLoadsNoClusterClasses() throws Exception {
    try (Program server =
        new Program(
            folder,
            Map.of("CELLOPHONE_OPTS", "-Xlog:class+load:file=classes"),
            Program.CELLOPHONE,
            "run",
            Configs.FIRST,
            "--audio",
            "none",
            "--osc-port",
            0,
            "--duration",
            "1s")) {
      assertThat(server.status()).isZero();
    }
    assertThat(Files.readAllLines(folder.resolve("classes")))
        .filteredOn(
            line ->
                line.matches(".* (org.jgroups|cellophone.cluster|cellophone.engine.Engine )(.*)"))
        .singleElement()
        .asString()
        .contains("Engine");
  }
}
