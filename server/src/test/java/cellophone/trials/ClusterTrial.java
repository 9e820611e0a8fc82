package cellophone.trials;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.testing.Configs;
import cellophone.testing.LivePiece;
import cellophone.testing.Piece;
import cellophone.testing.Program;
import cellophone.testing.Vectors;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Machines in network namespaces, with simulated cards. All read the same kernel clock, so their
 * times can be compared.
 */
class ClusterTrial {
  private static final long SECONDS = Long.getLong("seconds", 60);

  /**
   * The machines share the cores, so one that starts can cause a dropout that the others must make
   * up.
   */
  private static final long SETTLING_MILLIS = 15_000;

  @TempDir Path folder;

  private final List<Program> programs = new ArrayList<>();

  private void write(int count) throws IOException {
    Files.writeString(
        folder.resolve("p.yaml"),
        Files.readString(Configs.FOLDER.resolve("sync-test.yaml"))
                .replace("type: output,", "type: output, channels: [1],")
            + MonitoredServer.PILOT.replace("[1]", "[2]")
            + "  cells: {type: hodgepodge, preset: spiral, rate: 24}\nosc: {port: 0}\ncluster:\n  nodes: "
            + IntStream.range(0, count)
                .mapToObj(machine -> "r" + machine + ": " + VirtualNetwork.address(machine))
                .collect(joining(", ", "{", "}")));
  }

  private Program start(VirtualNetwork network, int machine, int partsPerMillion, int commands)
      throws IOException {
    Program program =
        network.start(
            machine,
            ProcessHandle.current().info().command().orElseThrow(),
            "@" + Piece.ROOT.resolve("bin/jvm.options"),
            "--add-modules=jdk.incubator.vector",
            "-cp",
            System.getProperty("java.class.path"),
            SimulatedMachine.class.getName(),
            "p.yaml",
            "r" + machine,
            "" + partsPerMillion,
            "" + commands);
    programs.add(program);
    return program;
  }

  @AfterEach
  void stopMachines() {
    for (Program machine : programs) {
      machine.close();
      if (Boolean.getBoolean("logs")) {
        System.out.println(machine.err());
      }
    }
  }

  private static Stream<String> lines(Program machine, String kind) {
    String out = machine.out();
    return out.substring(0, out.lastIndexOf('\n') + 1)
        .lines()
        .filter(line -> line.startsWith(kind + " "))
        .map(line -> line.substring(kind.length() + 1));
  }

  private static List<Long> times(Program machine, String kind, long from, long to) {
    return lines(machine, kind)
        .map(Long::valueOf)
        .filter(time -> time >= from && time < to)
        .toList();
  }

  private static JsonNode machines(Program machine) throws IOException {
    return Vectors.JSON
        .readTree(lines(machine, "status").reduce("{}", (a, b) -> b))
        .path("machines");
  }

  /** Returns the seconds that it took. */
  private static double awaitInStep(Program machine, int count) {
    long began = System.nanoTime();
    LivePiece.soon()
        .pollInterval(Duration.ofMillis(250))
        .until(
            () -> {
              List<String> states = machines(machine).findValuesAsText("state");
              return Collections.frequency(states, "leading") == 1
                  && Collections.frequency(states, "in step") == count - 1;
            });
    return (System.nanoTime() - began) * 1e-9;
  }

  /** Measures those machines from that time on, and prints how far apart their pips were. */
  private static void listen(String what, long from, List<Program> playing, SoftAssertions softly)
      throws Exception {
    Thread.sleep(1000 * SECONDS);
    long to = System.nanoTime() - 1_000_000_000;
    List<List<Long>> pips =
        playing.stream()
            .map(machine -> times(machine, "pip", from - 500_000_000, to + 500_000_000))
            .toList();
    DoubleSummaryStatistics apart =
        times(playing.get(0), "pip", from, to).stream()
            .mapToDouble(
                pip -> {
                  LongSummaryStatistics near =
                      pips.stream()
                          .mapToLong(
                              own ->
                                  own.stream()
                                      .map(each -> each - pip)
                                      .min(Comparator.comparing(Math::abs))
                                      .orElseThrow())
                          .summaryStatistics();
                  return (near.getMax() - near.getMin()) * 1e-6;
                })
            .summaryStatistics();
    int gaps = playing.stream().mapToInt(machine -> times(machine, "gap", from, to).size()).sum();
    System.out.printf(
        "%s: %d pips, %.2f ms apart on average and %.2f at most, %d gaps, mends so far %s%n",
        what,
        apart.getCount(),
        apart.getAverage(),
        apart.getMax(),
        gaps,
        machines(playing.get(0)).findValuesAsText("mends"));
    softly.assertThat(apart.getMax()).as(what).isLessThan(2);
    softly.assertThat(gaps).as(what).isZero();
  }

  @Test
  void threeMachinesOnAPoorNetwork() throws Exception {
    write(3);
    SoftAssertions softly = new SoftAssertions();
    try (VirtualNetwork network = new VirtualNetwork(folder, 3, true)) {
      Program first = start(network, 0, 100, 10);
      awaitInStep(first, 1);
      Program second = start(network, 1, -100, 10);
      awaitInStep(second, 2);
      Program third = start(network, 2, 0, 10);
      awaitInStep(third, 3);
      Thread.sleep(SETTLING_MILLIS);
      listen("together", System.nanoTime(), programs, softly);

      long from = System.nanoTime();
      network.plug(0, false);
      listen("with the leader cut off", from, programs, softly);

      from = System.nanoTime();
      network.plug(0, true);
      System.out.printf("in step again after %.1f s%n", awaitInStep(first, 3));
      listen("healed", from, programs, softly);
      assertThat(first.err()).as("the larger side wins").contains("has taken the state of");

      Program leader =
          machines(third).get(1).get("state").asText().equals("leading") ? second : third;
      from = System.nanoTime();
      leader.close();
      listen(
          "with the leader killed",
          from,
          List.of(first, leader.equals(second) ? third : second),
          softly);
    }
    softly.assertAll();
  }

  @Test
  void machinesThatStartedApartComeTogether() throws Exception {
    write(2);
    try (VirtualNetwork network = new VirtualNetwork(folder, 2, true)) {
      network.plug(1, false);
      Program older = start(network, 1, 100, 10);
      awaitInStep(older, 1);
      Thread.sleep(5000);
      Program younger = start(network, 0, -100, 10);
      awaitInStep(younger, 1);
      network.plug(1, true);
      System.out.printf(
          "two that started apart were in step after %.1f s%n", awaitInStep(older, 2));
      assertThat(older.err()).as("the lowest name wins").contains("starts anew");
      Thread.sleep(SETTLING_MILLIS);
      SoftAssertions softly = new SoftAssertions();
      listen("from then on", System.nanoTime(), programs, softly);
      softly.assertAll();
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {3, 8})
  void traffic(int count) throws Exception {
    write(count);
    try (VirtualNetwork network = new VirtualNetwork(folder, count, false)) {
      for (int machine = 0; machine < count; machine++) {
        awaitInStep(start(network, machine, 0, machine == 1 ? 30 : 0), machine + 1);
      }
      long[] bytes = new long[count];
      for (int sign = -1; sign <= 1; sign += 2) {
        for (int machine = 0; machine < count; machine++) {
          bytes[machine] += sign * network.bytesSent(machine);
        }
        Thread.sleep(sign < 0 ? 15_000 : 0);
      }
      System.out.printf(
          "%d machines, 30 commands a second: the leader sends %.0f kB/s, and all together %.0f%n",
          count, bytes[0] / 15e3, LongStream.of(bytes).sum() / 15e3);
      awaitInStep(programs.get(0), count);
    }
  }
}
