package cellophone.automata;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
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
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Compares {@code life} with Golly, on each of Golly's patterns that it accepts. */
class GollyIT {
  /** No more than the margin that a pattern is given, so the torus is as good as Golly's plane. */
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

  private List<Cell> theirs(Path file, int states) throws Exception {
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
        history ? "RuleLoader" : states > 2 ? "Generations" : "QuickLife",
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
    return atOrigin(cells);
  }

  @Test
  void lifeAgreesWithGolly() throws Exception {
    Program.require("bgolly");
    List<Path> files;
    try (Stream<Path> all =
        Files.walk(Samples.installed(Path.of("/usr/share/golly/Patterns"), "Golly's patterns"))) {
      files =
          all.filter(file -> file.toString().matches(".*\\.(rle|lif)(\\.gz)?")).sorted().toList();
    }
    List<Path> agreeing = new ArrayList<>();
    List<Path> differing = new ArrayList<>();
    for (Path file : files) {
      Harness harness = new Harness().folder(file.getParent());
      try {
        ModuleUnderTest life =
            harness.add(
                "life", "rate: 100, revive: off, start: '%s'".formatted(file.getFileName()));
        boolean agrees = ours(harness, life).equals(theirs(file, life.out().shape().states()));
        (agrees ? agreeing : differing).add(file);
      } catch (RefusedException e) {
        assertThat(e.getMessage())
            .containsPattern("not one that life runs|a surface|64 million|fits no grid");
      }
    }
    System.out.printf("%d of Golly's %d patterns run and agree%n", agreeing.size(), files.size());
    assertThat(differing).isEmpty();
    assertThat(agreeing).hasSizeGreaterThan(120);
  }
}
