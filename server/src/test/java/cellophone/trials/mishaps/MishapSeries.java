package cellophone.trials.mishaps;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BooleanSupplier;

/**
 * A seeded series of mishaps, with the three rules checked after each. The kinds that have not come
 * yet are drawn first. After a failure it goes on with a new installation.
 */
final class MishapSeries {
  private static final int MAX_FAILURES = 10;

  private final Path folder;
  private final int machines;
  private final long seed;
  private final Random random;
  private final Map<Mishap, Integer> counts = new EnumMap<>(Mishap.class);
  private final List<String> failures = new ArrayList<>();
  private List<Mishap> script = List.of();
  private int thrown;
  private int overlapping;
  private int restarts;

  MishapSeries(Path folder, int machines, long seed) {
    this.folder = folder;
    this.machines = machines;
    this.seed = seed;
    random = new Random(seed);
  }

  /** Throws that many mishaps, and asserts that no rule was broken. */
  void run(int count) throws Exception {
    runWhile(() -> thrown < count && failures.size() < MAX_FAILURES);
  }

  /**
   * The same for these kinds in this order. All befall the first machine; the seed chooses the
   * details.
   */
  void run(List<Mishap> kinds) throws Exception {
    script = kinds;
    runWhile(() -> failures.isEmpty() && thrown < kinds.size());
  }

  private void runWhile(BooleanSupplier more) throws Exception {
    long began = System.nanoTime();
    while (more.getAsBoolean()) {
      try (Installation installation =
          new Installation(folder.resolve("run-" + failures.size()), machines)) {
        runUntilFailure(installation, more);
        restarts += installation.restarts;
      }
    }
    System.out.printf(
        "seed %d on %d: %d mishaps in %.0f s, %d with an earlier cause in force, %d restarts, %d failures%n%s%n",
        seed,
        machines,
        thrown,
        (System.nanoTime() - began) * 1e-9,
        overlapping,
        restarts,
        failures.size(),
        counts);
    assertThat(failures).isEmpty();
  }

  private void runUntilFailure(Installation installation, BooleanSupplier more) throws Exception {
    List<String> series = new ArrayList<>();
    try {
      installation.begin();
      while (more.getAsBoolean()) {
        Draw draw = draw(installation);
        counts.merge(draw.kind, 1, Integer::sum);
        overlapping += installation.machines.stream().allMatch(Machine::isWell) ? 0 : 1;
        series.add(++thrown + " " + draw.kind + " " + draw.machine.name);
        System.out.println(
            "%tT ".formatted(LocalTime.now(ZoneOffset.UTC)) + series.get(series.size() - 1));
        draw.kind.action.accept(
            new Accident(installation, draw.machine, new Random(random.nextLong()), thrown));
        installation.check();
      }
    } catch (Installation.Violation | AssertionError e) {
      failures.add(
          "%s\nseed %d, after %s\n%s"
              .formatted(
                  e.getMessage(),
                  seed,
                  series,
                  installation.machines.stream().map(Machine::describe).collect(joining("\n"))));
      System.out.println("FAILED " + failures.get(failures.size() - 1));
    }
  }

  private record Draw(Mishap kind, Machine machine) {}

  private Draw draw(Installation installation) {
    if (!script.isEmpty()) {
      Draw next = new Draw(script.get(thrown), installation.machines.get(0));
      assertThat(next.kind.canHappen(installation, next.machine))
          .as("%s can happen", next.kind)
          .isTrue();
      return next;
    }
    List<Draw> all = new ArrayList<>();
    for (Mishap kind : Mishap.values()) {
      for (Machine machine : installation.machines) {
        if (kind.canHappen(installation, machine)) {
          all.addAll(Collections.nCopies(kind.weight, new Draw(kind, machine)));
        }
      }
    }
    List<Draw> fresh = all.stream().filter(each -> !counts.containsKey(each.kind)).toList();
    List<Draw> pool = fresh.isEmpty() ? all : fresh;
    return pool.get(random.nextInt(pool.size()));
  }
}
