package cellophone.automata;

import static java.lang.Math.floorMod;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Comparator.comparingInt;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.Grid;
import cellophone.harness.Harness;
import cellophone.harness.ModuleUnderTest;
import cellophone.harness.RefusedException;
import cellophone.testing.Program;
import cellophone.testing.Samples;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Compares {@code life} with Golly, on each of Golly's patterns that it accepts, and on soups. */
class GollyIT {
  /** So few that no pattern meets itself round the torus, which is then as good as the plane. */
  private static final int GENERATIONS = 15;

  private static final Pattern RUN = Pattern.compile("(\\d*)([p-y]?[A-X]|[bo.$])");

  @TempDir Path folder;

  private record Cell(int x, int y, int state) {}

  private static List<Cell> atOrigin(List<Cell> cells) {
    int left = cells.stream().mapToInt(Cell::x).min().orElse(0);
    return cells.stream()
        .map(cell -> new Cell(cell.x - left, cell.y - cells.get(0).y, cell.state))
        .toList();
  }

  /** Puts a pattern together again that has crossed an edge of the torus. */
  private static List<Cell> rejoined(List<Cell> cells, int width, int height) {
    int left = afterWidestGap(cells.stream().mapToInt(Cell::x), width);
    int top = afterWidestGap(cells.stream().mapToInt(Cell::y), height);
    return cells.stream()
        .map(c -> new Cell(floorMod(c.x - left, width), floorMod(c.y - top, height), c.state))
        .sorted(comparingInt(Cell::y).thenComparingInt(Cell::x))
        .toList();
  }

  private static int afterWidestGap(IntStream coordinates, int side) {
    int[] taken = coordinates.distinct().sorted().toArray();
    return IntStream.range(0, taken.length)
        .boxed()
        .max(comparingInt(i -> floorMod(taken[i] - taken[floorMod(i - 1, taken.length)], side)))
        .map(i -> taken[i])
        .orElse(0);
  }

  private List<Cell> theirs(Path file, String rule, int states) throws Exception {
    boolean history =
        new String(Files.readAllBytes(file), ISO_8859_1).contains("rule = LifeHistory");
    Program.run(
        folder,
        "bgolly",
        "-q",
        "-q",
        "-s",
        "/usr/share/golly/Rules/",
        "-a",
        history
            ? "RuleLoader"
            : rule.startsWith("R") ? "Larger than Life" : states > 2 ? "Generations" : "QuickLife",
        "-m",
        GENERATIONS,
        "-o",
        "out.rle",
        file);
    Matcher run =
        RUN.matcher(
            Files.readAllLines(folder.resolve("out.rle")).stream()
                .filter(line -> !line.matches("#.*|x =.*"))
                .collect(joining()));
    List<Cell> cells = new ArrayList<>();
    for (int x = 0, y = 0; run.find(); ) {
      String symbol = run.group(2).replace("o", "A");
      int count = run.group(1).isEmpty() ? 1 : Integer.parseInt(run.group(1));
      char last = symbol.charAt(symbol.length() - 1);
      if (last >= 'A' && last <= 'X') {
        int state = last - '@' + (symbol.length() == 1 ? 0 : 24 * (symbol.charAt(0) - 'o'));
        for (int i = 0; i < count; i++) {
          cells.add(new Cell(x + i, y, state));
        }
      }
      y += last == '$' ? count : 0;
      x = last == '$' ? 0 : x + count;
    }
    // LifeHistory's odd states are alive, and its even ones mark dead cells.
    return atOrigin(
        history
            ? cells.stream()
                .filter(cell -> cell.state % 2 == 1)
                .map(cell -> new Cell(cell.x, cell.y, 1))
                .toList()
            : cells);
  }

  private static List<Cell> ours(Harness harness, ModuleUnderTest life) {
    // Skipping keeps no copy of the grids on the way, which may be large.
    harness.skip(GENERATIONS / 100.0 + 0.001);
    Grid grid = life.out().newest(Grid.class);
    assertThat(grid.generation()).isEqualTo(GENERATIONS);
    List<Cell> cells = new ArrayList<>();
    for (int y = 0; y < grid.rows(); y++) {
      for (int x = 0; x < grid.width(); x++) {
        if (grid.get(x, y) != 0) {
          cells.add(new Cell(x, y, grid.get(x, y)));
        }
      }
    }
    String rule = (String) life.value("rule");
    return atOrigin(rule.matches("R[^:]*") ? rejoined(cells, grid.width(), grid.rows()) : cells);
  }

  @Test
  void lifeAgreesWithGolly() throws Exception {
    Program.require("bgolly");
    List<Path> files;
    try (Stream<Path> all =
        Files.walk(Samples.installed(Path.of("/usr/share/golly/Patterns"), "Golly's patterns"))) {
      files =
          all.filter(file -> file.toString().matches(".*\\.(rle|lif|mcl)(\\.gz)?"))
              .sorted()
              .toList();
    }
    List<String> agreeing = new ArrayList<>();
    List<Path> differing = new ArrayList<>();
    for (Path file : files) {
      Harness harness = new Harness().folder(file.getParent());
      try {
        ModuleUnderTest life =
            harness.add(
                "life", "rate: 100, revive: off, start: '%s'".formatted(file.getFileName()));
        String rule = (String) life.value("rule");
        if (ours(harness, life).equals(theirs(file, rule, life.out().shape().states()))) {
          agreeing.add(rule);
        } else {
          differing.add(file);
        }
      } catch (RefusedException e) {
        assertThat(e.getMessage())
            .containsPattern("not one that life runs|a surface|64 million|fits no grid");
      }
    }
    System.out.printf("%d of Golly's %d patterns run and agree%n", agreeing.size(), files.size());
    assertThat(differing).isEmpty();
    assertThat(agreeing).hasSizeGreaterThan(190);
    assertThat(agreeing).filteredOn(rule -> rule.startsWith("R")).hasSizeGreaterThanOrEqualTo(18);
    assertThat(agreeing)
        .filteredOn(rule -> rule.matches(".*[a-z].*"))
        .hasSizeGreaterThanOrEqualTo(14);
  }

  @Test
  void randomHenselRulesAgreeWithGolly() throws Exception {
    Random random = new Random(1);
    for (int trial = 0; trial < 60; trial++) {
      int states = random.nextInt(4) > 0 ? 2 : 3 + random.nextInt(20);
      // Golly has no B0 for Generations.
      String birth = henselTerms(random, states == 2 ? 0 : 1);
      String survival = henselTerms(random, 0);
      String rule =
          states == 2 ? "B" + birth + "/S" + survival : survival + "/" + birth + "/" + states;
      assertSoupAgrees(random, rule, 2, states, trial);
    }
  }

  private static String henselTerms(Random random, int leastCount) {
    StringBuilder terms = new StringBuilder();
    for (int count = leastCount; count <= 8; count++) {
      if (random.nextInt(5) < 3) {
        String letters =
            "cekainyqjrtwz"
                .chars()
                .limit(new int[] {0, 2, 6, 10, 13}[Math.min(count, 8 - count)])
                .filter(letter -> random.nextBoolean())
                .mapToObj(Character::toString)
                .collect(joining());
        terms
            .append(count)
            .append(!letters.isEmpty() && random.nextBoolean() ? "-" : "")
            .append(letters);
      }
    }
    return terms.toString();
  }

  @Test
  void randomRulesOfLargerThanLifeAgreeWithGolly() throws Exception {
    Random random = new Random(2);
    int alive = 0;
    for (int trial = 0; trial < 90; trial++) {
      int range = 1 + random.nextInt(trial % 10 == 0 ? 80 : 9);
      int states = random.nextBoolean() ? 2 : 3 + random.nextInt(3);
      int outline = random.nextInt(3);
      int size = (int) (new double[] {4, 2, 3}[outline] * range * (range + 1));
      int birth = random.nextInt(size / 4 + 1);
      int survival = random.nextInt(size / 4 + 1);
      String rule =
          "R%d,C%d,M%d,S%d..%d,B%d..%d,N%c"
              .formatted(
                  range,
                  states,
                  random.nextInt(2),
                  survival,
                  survival + random.nextInt(size / 2),
                  birth,
                  birth + random.nextInt(size / 2),
                  "MNC".charAt(outline));
      alive += assertSoupAgrees(random, rule, 2 * range, states, trial).isEmpty() ? 0 : 1;
    }
    assertThat(alive).isGreaterThan(60);
  }

  /** Runs a soup on a torus or on a plane, and returns the cells at the end. */
  private List<Cell> assertSoupAgrees(
      Random random, String rule, int leastSide, int states, int trial) throws Exception {
    int width = Math.max(4, leastSide) + random.nextInt(90);
    int height = Math.max(4, leastSide) + random.nextInt(30);
    String bounded = "%s:%s%d,%d".formatted(rule, trial % 3 == 0 ? "P" : "T", width, height);
    StringBuilder soup =
        new StringBuilder("x = %d, y = %d, rule = %s%n".formatted(width, height, bounded));
    for (int y = 0; y < height; y++) {
      for (int x = 0; x < width; x++) {
        // Denser to the right, so that wide neighbourhoods differ.
        soup.append(random.nextInt(2 * width) < x ? "o" : "b");
      }
      soup.append(y + 1 < height ? "$\n" : "!\n");
    }
    Path file = Files.writeString(folder.resolve("soup.rle"), soup);
    Harness harness = new Harness().folder(folder);
    List<Cell> ours = ours(harness, harness.add("life", "rate: 100, revive: off, start: soup.rle"));
    assertThat(ours.equals(theirs(file, rule, states))).as(bounded).isTrue();
    return ours;
  }
}
