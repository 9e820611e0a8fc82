package cellophone.automata;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.Grid;
import cellophone.harness.Harness;
import cellophone.harness.ModuleUnderTest;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReactionDiffusionTest {
  private static ModuleUnderTest skin(Harness harness, String settings) {
    return harness.add("reaction-diffusion", "width: 40, height: 30, rate: 100, " + settings);
  }

  private static ModuleUnderTest skin(String settings) {
    return skin(new Harness(), settings);
  }

  private static int[] newest(ModuleUnderTest skin) {
    return Grids.flat(skin.out().newest(Grid.class));
  }

  private static long covered(ModuleUnderTest skin) {
    return Arrays.stream(newest(skin)).filter(state -> state > 0).count();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"chaos", "chaos-and-holes", "moving-spots", "spots-and-loops", "pulsating"})
  void oneTouchOfTheDefaultBrushGrows(String preset) {
    ModuleUnderTest skin = skin("start: blank, preset: " + preset);
    assertThat(covered(skin.play(0.05))).isZero();
    assertThat(covered(skin.act("paint", 20, 15).play(0.4))).isGreaterThan(150);
  }

  @Test
  void paintOnAStoppedGridIsThereWhenItGoesOnAndStateZeroErases() {
    ModuleUnderTest skin = skin("start: blank, running: off");
    assertThat(covered(skin.act("paint", 20, 15).play(0.1))).isEqualTo(29);
    assertThat(covered(skin.set("running", "on").play(0.3))).isGreaterThan(150);
    assertThat(covered(skin.act("paint", 20, 15, 0, 40).play(0.3))).isZero();
  }

  @Test
  void paintChangesNothingThatItDoesNotReach() {
    ModuleUnderTest painted = skin("steps: 1, density: 0.3").play(0.2);
    ModuleUnderTest plain = skin("steps: 1, density: 0.3").play(0.2);
    int[] one = newest(painted.act("paint", 20, 0, 63, 1).play(0.08));
    int[] other = newest(plain.play(0.08));
    assertThat(one).isNotEqualTo(other);
    assertThat(Arrays.copyOfRange(one, 11 * 40, 20 * 40))
        .isEqualTo(Arrays.copyOfRange(other, 11 * 40, 20 * 40));
  }

  @Test
  void aDisturbanceFeedsTheReactionAroundIt() {
    Harness harness = new Harness();
    int[][] visitor = new int[6][8];
    visitor[3][4] = 1;
    harness.feedGrids("visitor", 2, visitor);
    assertThat(covered(skin(harness, "start: blank, disturb: visitor").play(0.3)))
        .isGreaterThan(200);
  }

  @Test
  void aPatternOfTwoStatesIsStrongEnoughToGrow() {
    String square = "[" + "[1, 1, 1, 1, 1], ".repeat(4) + "[1, 1, 1, 1, 1]]";
    assertThat(covered(skin("revive: off, start: " + square).play(0.3))).isGreaterThan(200);
  }

  @Test
  void aLiveKillWipesItOutAndItIsRevivedWithoutFlashing() {
    ModuleUnderTest skin = skin("steps: 40, density: 0.2").play(0.05);
    assertThat(covered(skin)).isPositive();
    assertThat(covered(skin.set("kill", 0.15).play(0.2))).isZero();
    List<Grid> grids = skin.play(2).out().frames(Grid.class);
    assertThat(grids.stream().skip(1).filter(grid -> grid.generation() == 0)).hasSize(2);
  }

  @Test
  void aSlowReactionThatHasDiedIsSoonRevived() {
    List<Grid> grids = skin("steps: 1, kill: 0.15").out().frames(Grid.class, 103);
    assertThat(grids.stream().skip(1).filter(grid -> grid.generation() == 0)).hasSize(1);
  }

  @Test
  void theStatesDoNotChangeTheReaction() {
    // The middle of both painted states is a v of 0.375.
    ModuleUnderTest few = skin("start: blank, states: 2").act("paint", 9, 9, 1).play(0.3);
    ModuleUnderTest many = skin("start: blank, states: 6").act("paint", 9, 9, 4).play(0.3);
    assertThat(covered(few)).isPositive();
    assertThat(newest(few))
        .isEqualTo(Arrays.stream(newest(many)).map(state -> state / 3).toArray());
  }

  @ParameterizedTest
  @ValueSource(strings = {"feed: 0, kill: 0", "feed: 0.15, kill: 0", "feed: 0.15, kill: 0.15"})
  void itRecoversFromTheFarthestRates(String rates) {
    ModuleUnderTest skin = skin("density: 1, revive: off, " + rates).play(0.3);
    assertThat(Arrays.stream(newest(skin)).max().orElseThrow()).isLessThan(64);
    skin.set("feed", 0.026).set("kill", 0.15).play(0.3).set("kill", 0.051);
    assertThat(covered(skin.act("paint", 20, 15).play(0.3))).isGreaterThan(150);
  }

  @Test
  void inAVoiceItEndsWhenItHasDied() {
    ModuleUnderTest skin = skin(new Harness().inVoice(), "kill: 0.1").play(0.5);
    assertThat(skin.out().newest(Grid.class).last()).isTrue();
    assertThat(covered(skin)).isZero();
  }
}
