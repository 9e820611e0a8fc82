package cellophone.trials.mishaps;

import cellophone.testing.ClusterMachine;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;

/**
 * One machine or a cluster that plays the trial's piece, with the model that it is checked against.
 */
final class Installation implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofSeconds(Long.getLong("patience", 120));

  private static final long POLL_NANOS = 70_000_000;

  /** A failed check that no waiting can mend. */
  static final class Violation extends RuntimeException {
    private static final long serialVersionUID = 1;

    Violation(String why) {
      super(why);
    }
  }

  /** Throws while it is not met. */
  interface Check {
    void run() throws Exception;
  }

  final List<Machine> machines = new ArrayList<>();
  final Model model = new Model();
  final ShiftedClock clock;
  final Webhook webhook;
  private final String cluster;
  int restarts;

  Installation(Path folder, int size) throws IOException {
    String[] names = Arrays.copyOf(new String[] {"a", "b", "c"}, size);
    cluster = size == 1 ? "" : ClusterMachine.cluster("1s", names);
    clock = new ShiftedClock(folder.resolve("clock"));
    for (String name : names) {
      machines.add(new Machine(folder, name));
    }
    webhook = new Webhook(isCluster());
  }

  void begin() throws Exception {
    clock.jumpTo(Instant.parse("2027-03-02T08:00:00Z"));
    for (Machine machine : machines) {
      Machine.save(machine.patch, patchText());
      Machine.save(machine.table, "1\n");
    }
    start(machines);
    restarts = 0;
    check();
  }

  boolean isCluster() {
    return machines.size() > 1;
  }

  String patchText() {
    return MarkedPiece.text(cluster, webhook.url(), model.writtenRevision);
  }

  List<Machine> running() {
    return machines.stream().filter(Machine::isUp).toList();
  }

  void start(List<Machine> starting) throws IOException {
    if (running().isEmpty()) {
      model.resumed();
      model.table.set(model.writtenTable);
    }
    for (Machine machine : starting) {
      webhook.forget(machine);
      machine.launch(clock, isCluster());
    }
    for (Machine machine : starting) {
      try {
        machine.awaitReady();
      } catch (AssertionError e) {
        throw new Violation("rule 1: " + machine.name + " does not start");
      }
    }
    restarts += starting.size();
  }

  /** Checks the three rules on every machine. */
  void check() {
    if (machines.stream().anyMatch(Machine::canReload)) {
      model.revision.set(model.writtenRevision);
      model.table.set(model.writtenTable);
    }
    // Once a cause has been reported, the server has reacted to it, and must still be playing.
    await("rule 3", running(), machine -> () -> new HealthCheck(this, machine).checkCauses());
    checkPlayback();
    await("rule 2", machines, machine -> new StorageCheck(this, machine));
    if (model.open && running().stream().anyMatch(machine -> machine.disk.isSound())) {
      model.saved();
    }
    await("rule 3", running(), machine -> () -> new HealthCheck(this, machine).checkAll());
  }

  private void checkPlayback() {
    Map<Machine, PlaybackCheck> checks = new HashMap<>();
    running().forEach(machine -> checks.put(machine, new PlaybackCheck(this, machine)));
    try {
      await("rule 1", running(), checks::get);
    } finally {
      checks.values().forEach(PlaybackCheck::close);
    }
    if (model.open) {
      model.generation =
          checks.values().stream().mapToInt(PlaybackCheck::generation).min().orElseThrow();
    }
  }

  /** Repeats each machine's check until it has passed. */
  void await(String rule, List<Machine> checked, Function<Machine, Check> checkOf) {
    Map<Machine, Check> pending = new LinkedHashMap<>();
    checked.forEach(machine -> pending.put(machine, checkOf.apply(machine)));
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    while (true) {
      pending.entrySet().removeIf(each -> passes(rule, each.getKey(), each.getValue(), deadline));
      if (pending.isEmpty()) {
        return;
      }
      LockSupport.parkNanos(POLL_NANOS);
    }
  }

  private static boolean passes(String rule, Machine machine, Check check, long deadline) {
    try {
      check.run();
      return true;
    } catch (Violation e) {
      throw e;
    } catch (AssertionError | Exception e) {
      if (machine.hasDied()) {
        throw new Violation("rule 1: " + machine.name + " has ended by itself");
      } else if (System.nanoTime() - deadline > 0) {
        throw new Violation(rule + " on " + machine.name + ": " + e);
      }
      return false;
    }
  }

  @Override
  public void close() {
    machines.forEach(Machine::close);
    webhook.close();
  }
}
