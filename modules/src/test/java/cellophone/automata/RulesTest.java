package cellophone.automata;

import static cellophone.automata.Grids.flat;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import cellophone.api.Grid;
import cellophone.harness.CapturedOutput;
import cellophone.harness.Harness;
import cellophone.harness.ModuleUnderTest;
import cellophone.testing.Vectors;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class RulesTest {
  static Stream<Arguments> vectors() {
    return Stream.of("hodgepodge", "plurality", "life", "life3d", "cyclic", "elementary", "chaos")
        .flatMap(
            name ->
                Vectors.cases(name).stream()
                    .map(
                        vector ->
                            Arguments.of(
                                name.replace("3d", "").replace("chaos", "chemical-oscillator"),
                                vector)));
  }

  private static int[] numbers(JsonNode nested) {
    return nested.isArray()
        ? Vectors.list(nested).stream().flatMapToInt(each -> Arrays.stream(numbers(each))).toArray()
        : new int[] {nested.asInt()};
  }

  /** The automaton is a type, which settings may follow after a comma. */
  private static List<Grid> run(int seed, String automaton, int generations) {
    String type = automaton.replaceFirst(",.*", "");
    return new Harness()
        .seed(seed)
        .add("cells", type, "rate: 1000" + automaton.substring(type.length()))
        .out()
        .frames(Grid.class, generations + 1);
  }

  @ParameterizedTest
  @MethodSource("vectors")
  void matchesTheVectors(String type, JsonNode vector) {
    String settings = Vectors.settings(vector.get("params"));
    List<String> spellings =
        type.equals("elementary")
            ? List.of(
                settings.replaceAll("number: (\\d+).*", "rule: $1"),
                settings.replaceAll(".*table", "table"))
            : List.of(settings);
    for (String spelling : spellings) {
      List<Grid> grids =
          run(
              1,
              "%s, revive: off, start: %s, %s".formatted(type, vector.get("initial"), spelling),
              10);
      assertThat(flat(grids.get(0))).isEqualTo(numbers(vector.get("initial")));
      for (int steps : new int[] {1, 2, 10}) {
        assertThat(flat(grids.get(steps))).isEqualTo(numbers(vector.get("after").get("" + steps)));
      }
    }
  }

  @Property(tries = 80, seed = "7")
  void anyLifeRuleFollowsItsCounts(@ForAll Random random) {
    boolean conway = random.nextInt(3) == 0;
    boolean moore = conway || random.nextInt(4) > 0;
    boolean wrap = random.nextBoolean();
    int states = conway || random.nextBoolean() ? 2 : 3 + random.nextInt(200);
    String birth =
        conway
            ? "3"
            : random.ints(3, 1, moore ? 9 : 5).mapToObj(Integer::toString).collect(joining());
    String survival =
        conway
            ? "23"
            : random.ints(4, 0, moore ? 9 : 5).mapToObj(Integer::toString).collect(joining());
    List<Grid> grids =
        run(
            random.nextInt(99),
            "life, revive: off, density: 0.5, rule: %s/%s/%d%s, width: %d, height: %d, edges: %s"
                .formatted(
                    survival,
                    birth,
                    states,
                    moore ? "" : "V",
                    new int[] {3, 63, 64, 65, 128, 200}[random.nextInt(6)],
                    3 + random.nextInt(20),
                    wrap ? "wrap" : "dead"),
            3);
    for (int t = 1; t <= 3; t++) {
      int[][] before = CapturedOutput.cells(grids.get(t - 1));
      int width = before[0].length;
      assertThat(flat(grids.get(t)))
          .isEqualTo(
              IntStream.range(0, width * before.length)
                  .map(
                      i -> {
                        String live =
                            ""
                                + Arrays.stream(
                                        Grids.neighbours(before, i % width, i / width, moore, wrap))
                                    .filter(s -> s == 1)
                                    .count();
                        int own = before[i / width][i % width];
                        return own == 0
                            ? (birth.contains(live) ? 1 : 0)
                            : own == 1 && survival.contains(live) ? 1 : (own + 1) % states;
                      })
                  .toArray());
    }
  }

  @Test
  void aRuleWithTheSameStatesChangesWithoutReseeding() {
    ModuleUnderTest life = new Harness().add("cells", "life", "rate: 100, revive: off");
    Grid grid = life.play(0.1).set("rule", "b/s").out().frames(Grid.class, 30).get(29);
    assertThat(flat(grid)).containsOnly(0);
    assertThat(grid.generation()).isEqualTo(29);
  }

  @Test
  void defaultLifeFallsIntoLoopsAndIsReseeded() {
    List<Grid> grids = new Harness().add("life", "rate: 1000").out().frames(Grid.class, 3000);
    assertThat(grids.stream().filter(grid -> grid.generation() == 0)).hasSizeBetween(4, 40);
  }

  @Test
  void growthCoversItsGridAtGenerationOneHundred() {
    for (String chance : List.of("1", "0.5")) {
      List<Grid> grids = run(1, "growth, revive: off, p: " + chance, 200);
      assertThat(
              IntStream.range(0, 200)
                  .filter(t -> Arrays.stream(flat(grids.get(t))).allMatch(s -> s == 1))
                  .findFirst()
                  .orElseThrow())
          .isBetween(chance.equals("1") ? 100 : 105, chance.equals("1") ? 100 : 140);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void aPluralityVoteFreezesIntoRegionsAndIsThenReseeded(int seed) {
    List<Grid> grids = run(seed, "plurality", 300);
    int[] cells = flat(grids.get(10));
    assertThat(IntStream.range(64, cells.length).filter(i -> cells[i] == cells[i - 64]).count())
        .isGreaterThan((long) (0.7 * 63 * 64));
    int end =
        IntStream.range(1, 300)
                .filter(t -> grids.get(t).generation() == 0)
                .findFirst()
                .orElseThrow()
            - 1;
    assertThat(
            grids.get(end).sameCells(grids.get(end - 1))
                || grids.get(end).sameCells(grids.get(end - 2)))
        .isTrue();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void aCyclicAutomatonComesToCycleEverywhereAndIsNotReseeded(int seed) {
    List<Grid> grids = run(seed, "cyclic", 300);
    assertThat(flat(grids.get(201)))
        .isEqualTo(Arrays.stream(flat(grids.get(200))).map(state -> (state + 1) % 6).toArray());
    assertThat(grids.get(300).generation()).isEqualTo(300);
  }

  @ParameterizedTest
  @CsvSource({
    "stains, 0.4, 5.1",
    "stripes, 0.149, 2.415",
    "spots, 0.0785, 1",
    "relaxed_110, 0.538, 1.92",
    "figure_1ab, 0.4975, 1.87",
    "figure_1cd, 0.486, 1.165"
  })
  void elementaryPresetsHaveTheirDensitiesAndRunLengths(String preset, double density, double run) {
    int[][] rows =
        run(1, "elementary, width: 32, preset: " + preset, 2099).stream()
            .map(Grids::flat)
            .toArray(int[][]::new);
    double ones = 0;
    double starts = 0;
    for (int t = 100; t < 2100; t++) {
      for (int x = 0; x < 32; x++) {
        boolean born = rows[t][x] > rows[t - 1][x];
        ones += rows[t][x];
        starts += born ? 1 : 0;
        assertThat(
                preset.equals("stripes")
                    && born
                    && rows[t - 1][(x + 1) % 32] + rows[t - 1][(x + 31) % 32] > 0)
            .isFalse();
        assertThat(preset.equals("spots") && rows[t][x] + rows[t - 1][x] == 2).isFalse();
      }
    }
    assertThat(ones / 64_000).isCloseTo(density, within(0.04));
    assertThat(ones / starts).isCloseTo(run, withinPercentage(15));
  }
}
