package cellophone.automata;

import static cellophone.automata.Grids.flat;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.Grid;
import cellophone.harness.CapturedOutput;
import cellophone.harness.Harness;
import cellophone.harness.ModuleUnderTest;
import cellophone.testing.Refusals;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Hensel's rules and Larger than Life. {@link GollyIT} compares their cells with Golly's. */
class LifeRulesTest {
  private static final String BOSCO = "R5,C0,M1,S34..58,B34..45,NM";

  private static ModuleUnderTest life(String rule, String settings) {
    return new Harness()
        .add("life", "rule: '%s', rate: 100, revive: off, %s".formatted(rule, settings));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "B2cekin/S12|B2-a/S12",
        "b2nic_s|B2cin/S",
        "B2-A / S12|B2-a/S12",
        "B4-qjrtwz/S|B4aceikny/S",
        "B2aceikn3/S|B23/S",
        "B2-3/S|B23/S",
        "B2-aceikn3/S|B3/S",
        "b2-as12|B2-a/S12",
        "12/2-a/5|B2-a/S12/5",
        "B2-a/S12/C5:p9,8|B2-a/S12/5:P9,8",
        "B2-a/S12History|B2-a/S12",
        "B3/S23c4|B3/S23c4",
        "B3/S23C4|B3/S23/4",
        "b2/s345c4|B2/S345/4",
        "b2/s345c25|B2/S345/25",
        "r5, c1, m1, s34..58, b34..45, nm|R5,C0,M1,S34..58,B34..45,NM",
        "5,34,45,34,58|R5,C0,M1,S34..58,B34..45,NM",
        "R5,C2,S33-57,B34-45|R5,C0,M0,S33..57,B34..45,NM",
        "R2,C9,S2,B3,NC:T50,40|R2,C9,M0,S2..2,B3..3,NC:T50,40",
        "R10,C0,M1,S1..221,B1..1,NN:P5,30|R10,C0,M1,S1..221,B1..1,NN:P20,30"
      })
  void aRuleHasOneSpellingWhichReadsBack(String written, String canonical) {
    assertThat(life(written, "").value("rule")).isEqualTo(canonical);
    assertThat(life(canonical, "").value("rule")).isEqualTo(canonical);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "B1a/S|has 'a' after 1, which takes the letters ce",
        "B5z/S|has 'z' after 5, which takes the letters aceijknqry",
        "B3/S8c|has 'c' after 8, which takes no letters",
        "B2a-c/S|has '-' after 2",
        "B2a9/S|a cell has 8 neighbours",
        "B2a/S12H|not for V or H",
        "B2a/S12/300|has 300 states, but may have 2 to 256",
        "B2a/S12:K9,9|a surface",
        "Ba/S|is not one that life runs",
        "R501,C0,M1,S34..58,B34..45,NM|has a range outside the limits of 1 to 500",
        "R0,C0,M1,S1..1,B1..1,NM|has a range outside",
        "99999999999,3,3,3,4|has a range outside",
        "R5,C257,M1,S34..58,B34..45,NM|the limit of 256 states",
        "R5,C0,M1,S34..122,B34..45,NM|counts past the 121 cells",
        "R3,C0,M1,S1..2,B1..38,NC|counts past the 37 cells",
        "R5,C0,M1,S58..34,B34..45,NM|58..34, which runs backwards",
        "R5,C0,M1,S34..58,B34..45,N+|NM (square), NN (diamond) and NC (circle)",
        "R2,C2,S6-9,12,B7-8|one interval each",
        "R5|needs quotes"
      })
  void aBadRuleIsRefusedWithItsFault(String written, String why) {
    assertThat(Refusals.of(() -> life(written, ""))).contains(written, why).hasLineCount(1);
  }

  @Test
  void aGridWithDepthRefusesBothKinds() {
    for (String rule : List.of("B2-a/S12", BOSCO)) {
      assertThat(Refusals.of(() -> life(rule, "depth: 4"))).contains("is for two dimensions");
    }
  }

  @Test
  void theDefaultsSuitAWideNeighbourhood() {
    ModuleUnderTest bugs = life(BOSCO, "");
    assertThat(Stream.of("width", "density").map(bugs::value)).containsExactly(120L, 0.5);
    assertThat(flat(bugs.out().frames(Grid.class, 51).get(50))).contains(1);
  }

  /** Each of these is Conway's rule, or differs from it only where a glider never goes. */
  @Test
  void theKindOfRuleChangesWithoutReseeding() {
    String glider = "start: [[0, 1, 0], [0, 0, 1], [1, 1, 1]], width: 9, height: 9";
    ModuleUnderTest changing = life("B3/S23", glider);
    for (String rule : List.of("R1,C0,M0,S2..3,B3..3,NM", "B37c/S23", "1,3,3,3,4", "life")) {
      changing.play(0.1).set("rule", rule);
    }
    assertThat(changing.out().cells(50)).isDeepEqualTo(life("B3/S23", glider).out().cells(50));
    int[][] before = CapturedOutput.cells(changing.out().newest(Grid.class));
    changing.set("rule", "R9,C0,M1,S1..361,B1..361,NM").play(0.05);
    assertThat(before[0]).contains(0);
    assertThat(flat(changing.out().newest(Grid.class))).containsOnly(1);
  }

  /** Also on grids that are smaller than the neighbourhood, which Golly does not have. */
  @Property(tries = 150, seed = "3")
  void largerThanLifeFollowsItsCounts(@ForAll Random random) {
    int range = 1 + random.nextInt(12);
    char outline = "MNC".charAt(random.nextInt(3));
    int states = random.nextBoolean() ? 2 : 3 + random.nextInt(254);
    int middle = random.nextInt(2);
    boolean wrap = random.nextBoolean();
    int survival = random.nextInt(range * range + 1);
    int birth = random.nextInt(range * range + 1);
    int span = range * range;
    int[][][] grids =
        life(
                "R%d,C%d,M%d,S%d..%d,B%d..%d,N%c"
                    .formatted(
                        range,
                        states,
                        middle,
                        survival,
                        survival + span,
                        birth,
                        birth + span,
                        outline),
                "density: 0.4, width: %d, height: %d, edges: %s"
                    .formatted(
                        3 + random.nextInt(70), 3 + random.nextInt(20), wrap ? "wrap" : "dead"))
            .out()
            .cells(3);
    for (int t = 1; t < 3; t++) {
      int[][] before = grids[t - 1];
      int[][] expected = new int[before.length][before[0].length];
      for (int y = 0; y < before.length; y++) {
        for (int x = 0; x < before[0].length; x++) {
          int own = before[y][x];
          int count = count(before, x, y, range, outline, wrap) - (own == 1 ? 1 - middle : 0);
          int least = own == 0 ? birth : survival;
          boolean lives = own < 2 && count >= least && count <= least + span;
          expected[y][x] = lives ? 1 : own == 0 ? 0 : (own + 1) % states;
        }
      }
      assertThat(grids[t]).isDeepEqualTo(expected);
    }
  }

  private static int count(int[][] cells, int x, int y, int range, char outline, boolean wrap) {
    int count = 0;
    for (int dy = -range; dy <= range; dy++) {
      for (int dx = -range; dx <= range; dx++) {
        boolean near =
            outline == 'M'
                || (outline == 'N'
                    ? Math.abs(dx) + Math.abs(dy) <= range
                    : Math.sqrt(dx * dx + dy * dy) < range + 0.5);
        count += near && Grids.at(cells, x + dx, y + dy, wrap) == 1 ? 1 : 0;
      }
    }
    return count;
  }
}
