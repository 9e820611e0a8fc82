package cellophone.automata;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import cellophone.api.Grid;
import cellophone.harness.Harness;
import cellophone.harness.ModuleUnderTest;
import cellophone.testing.Program;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Compares {@code reaction-diffusion} with NumPy, and runs its presets for long. */
class GrayScottIT {
  /** Debian's NumPy is for this one, which need not be the first on the path. */
  private static final String PYTHON = System.getenv().getOrDefault("PYTHON", "/usr/bin/python3");

  @TempDir Path folder;

  /** A state is 0.00012 of v here, and the oracle rounds far less than floats do. */
  @ParameterizedTest
  @CsvSource({"chaos, 0.026, 0.051, wrap, 8", "moving-spots, 0.014, 0.054, dead, 5"})
  void itAgreesWithNumPy(String preset, double feed, double kill, String edges, int steps)
      throws Exception {
    try (Program probe = new Program(folder, Map.of(), PYTHON, "-c", "import numpy")) {
      assumeTrue(probe.status() == 0, "needs NumPy");
    }
    int[][][] ours =
        new Harness()
            .add(
                "reaction-diffusion",
                "width: 75, height: 50, states: 4096, preset: %s, edges: %s, steps: %d"
                    .formatted(preset, edges, steps))
            .out()
            .cells(101);
    Files.write(
        folder.resolve("start.txt"),
        Stream.of(ours[0])
            .map(row -> Arrays.stream(row).mapToObj(String::valueOf).collect(joining(" ")))
            .toList());
    Path script = Path.of(requireNonNull(getClass().getResource("/gray_scott.py")).toURI());
    String printed =
        Program.run(folder, PYTHON, script, 4096, feed, kill, 100 * steps, edges).out();
    int[] theirs = Stream.of(printed.split("\\s+")).mapToInt(Integer::parseInt).toArray();
    int[] last = Stream.of(ours[100]).flatMapToInt(Arrays::stream).toArray();
    assertThat(IntStream.of(theirs).distinct().count()).isGreaterThan(300);
    assertThat(differences(last, theirs).max().orElseThrow()).isLessThanOrEqualTo(1);
  }

  @ParameterizedTest
  @EnumSource
  void eachPresetStillMovesAfter100000Steps(ReactionDiffusion.Preset preset) {
    for (int seed = 0; seed < Integer.getInteger("seeds", 1); seed++) {
      Harness harness = new Harness().seed(seed);
      ModuleUnderTest skin =
          harness.add("reaction-diffusion", "steps: 100, rate: 100, preset: " + preset);
      harness.skip(10.005);
      // Reviving, which is on, would have started the count again.
      assertThat(skin.out().newest(Grid.class).generation()).as("seed %d", seed).isEqualTo(1000);
      int[] before = Grids.flat(skin.out().newest(Grid.class));
      harness.skip(0.05);
      int[] after = Grids.flat(skin.out().newest(Grid.class));
      assertThat(differences(before, after).filter(states -> states > 2).count())
          .as("the cells that moved, with seed %d", seed)
          .isGreaterThan(before.length / 20);
    }
  }

  private static IntStream differences(int[] some, int[] others) {
    assertThat(some).hasSameSizeAs(others);
    return IntStream.range(0, some.length).map(i -> Math.abs(some[i] - others[i]));
  }
}
