package cellophone.cells;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.BitGrid;
import cellophone.api.ByteGrid;
import cellophone.api.Dice;
import cellophone.api.Grid;
import cellophone.api.Shape;
import cellophone.simd.Simd;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Compares each vector kernel with its scalar version. */
class CellKernelsTest {
  @Property(tries = 400, seed = "1")
  void vectorAndScalarHodgePodgeAgree(@ForAll Random random) {
    assertThat(Simd.ON).isTrue();
    int most = random.nextBoolean() ? 4096 : 256;
    int states =
        new int[] {most, 3 + random.nextInt(most - 2), 3 + random.nextInt(9)}[random.nextInt(3)];
    Shape<Grid> shape = Shape.grid(32 + random.nextInt(200), 3, 1, states);
    Grid grid = shape.newFrame();
    double[] extremes = random.doubles(2).toArray();
    for (int i = 0; i < shape.size(); i++) {
      grid.set(
          i / 3,
          i % 3,
          random.nextDouble() >= extremes[0]
              ? random.nextInt(states)
              : random.nextDouble() < extremes[1]
                  ? states - 1
                  : new int[] {0, 0, states - 2}[random.nextInt(3)]);
    }
    int[] choices = {
      random.nextInt(8),
      1 + random.nextInt(8),
      1 + random.nextInt(8),
      1 + random.nextInt(states - 1)
    };
    Grid[] versions = {shape.newFrame(), shape.newFrame()};
    for (int version = 0; version < 2; version++) {
      HodgePodgeKernel kernel = HodgePodgeKernel.of(shape, choices[0] < 4, version == 1);
      for (int y = 0; y < 3; y++) {
        kernel.sumColumns(grid, y, choices[0] % 2 == 0, choices[0] % 4 < 2);
        kernel.apply(choices[1], choices[2], choices[3], grid, y, versions[version], y);
      }
    }
    assertThat(versions[1].sameCells(versions[0])).isTrue();
    assertThat(versions[1].sameCells(grid)).isFalse();
  }

  @Property(tries = 100, seed = "5")
  void vectorAndScalarVoterAgree(@ForAll Random random) {
    Shape<Grid> shape = Shape.grid(32 + random.nextInt(600), 3, 1, 256);
    ByteGrid[] grids = Stream.generate(shape::newFrame).limit(3).toArray(ByteGrid[]::new);
    VoterKernel.Odds keep = new VoterKernel.Odds();
    int colours = 2 + random.nextInt(255);
    for (int i = 0; i < shape.size(); i++) {
      grids[2].cells()[i] = (byte) random.nextInt(colours);
      keep.set(i % 256, Math.max(0, Math.min(1, random.nextDouble(-0.2, 1.2))));
    }
    long key = random.nextLong();
    for (int each = 0; each < 6; each++) {
      new VoterKernel(shape.width(), colours, each < 3)
          .step(grids[2], grids[each / 3], each % 3, key % 2 == 0, keep, key + each % 3);
    }
    assertThat(grids[0].cells()).isEqualTo(grids[1].cells()).isNotEqualTo(grids[2].cells());
  }

  /**
   * A cell's neighbours all differ from it and from each other, so the result shows which one it
   * copied.
   */
  @ParameterizedTest
  @ValueSource(doubles = {0, 0.001, 0.3, 0.999, 1})
  void aVoterKeepsItsColourWithTheGivenChanceAndCopiesEachNeighbourEqually(double chance) {
    Shape<Grid> shape = Shape.grid(2000, 1000, 1, 5);
    ByteGrid from = (ByteGrid) shape.newFrame();
    ByteGrid to = (ByteGrid) shape.newFrame();
    IntStream.range(0, shape.size())
        .forEach(i -> from.cells()[i] = (byte) ((i + 2 * (i / 2000)) % 5));
    VoterKernel.Odds keep = new VoterKernel.Odds();
    IntStream.range(0, 5).forEach(colour -> keep.set(colour, chance));
    VoterKernel kernel = new VoterKernel(2000, 5, false);
    for (int y = 0; y < 1000; y++) {
      kernel.step(from, to, y, true, keep, Dice.bits(1, y));
    }
    int[] choices = new int[5];
    IntStream.range(0, shape.size())
        .forEach(i -> choices[(to.cells()[i] - from.cells()[i] + 5) % 5]++);
    for (int choice = 0; choice < 5; choice++) {
      double share = choice == 0 ? chance : (1 - chance) / 4;
      assertThat((double) choices[choice])
          .isCloseTo(2e6 * share, within(4 * Math.sqrt(2e6 * share * (1 - share))));
    }
  }

  @Property(tries = 100, seed = "7")
  void vectorAndScalarGrayScottGiveTheSameBits(@ForAll Random random) {
    int width = 16 + random.nextInt(70);
    int height = 3 + random.nextInt(8);
    GrayScottKernel[] kernels = {
      new GrayScottKernel(width, height, false), new GrayScottKernel(width, height, true)
    };
    float[] from = new float[kernels[0].length()];
    for (int i = 0; i < from.length; i++) {
      from[i] = new float[] {GrayScottKernel.TRACE, 1, random.nextFloat()}[random.nextInt(3)];
    }
    double[] rates = random.doubles(2, 0, 0.15).toArray();
    boolean wrap = random.nextBoolean();
    float[][] to = new float[2][from.length];
    int levels = 2 + random.nextInt(4095);
    int[][] rows = new int[2][width];
    for (int version = 0; version < 2; version++) {
      int split = 1 + random.nextInt(height - 1);
      kernels[version].setRates(rates[0], rates[1]);
      kernels[version].fillHalo(from, wrap);
      kernels[version].step(from, to[version], split, height);
      kernels[version].step(from, to[version], 0, split);
      kernels[version].fillHalo(to[version], wrap);
      kernels[version].levels(to[version], height - 1, levels, rows[version]);
    }
    assertThat(rows[1]).isEqualTo(rows[0]);
    assertThat(to[1]).isEqualTo(to[0]).isNotEqualTo(from);
  }

  @Property(tries = 40, seed = "8")
  void aStateCounterAgreesWithCountingOneByOne(@ForAll Random random) {
    int states = 2 + random.nextInt(new int[] {1, 255, 255, 4095}[random.nextInt(4)]);
    assertCountsAgree(random, random.nextBoolean() ? 3 : 400, states);
  }

  @ParameterizedTest
  @ValueSource(ints = {3, 20, 255, 256})
  void aMillionCellsAreCountedRightInPairs(int states) {
    assertCountsAgree(new Random(states), 1000, states);
  }

  private static void assertCountsAgree(Random random, int side, int states) {
    Shape<Grid> shape = Shape.grid(side + random.nextInt(50), side + random.nextInt(50), 1, states);
    Grid grid = shape.newFrame();
    int[] expected = new int[states];
    for (int i = 0; i < shape.size(); i++) {
      int state = random.nextInt(states);
      grid.set(i % shape.width(), i / shape.width(), state);
      expected[state]++;
    }
    StateCounter counter = new StateCounter(shape, 1);
    counter.add(grid, 0, 1);
    counter.drainInto(new int[states]);
    int split = random.nextInt(shape.rows());
    counter.add(grid, split, shape.rows());
    counter.add(grid, 0, split);
    int[] counts = new int[states];
    counter.drainInto(counts);
    assertThat(counts).isEqualTo(expected);
  }

  @Property(tries = 150, seed = "6")
  void vectorAndScalarLifeAgree(@ForAll Random random) {
    // A row may end at the first bit of a word, at the last, or anywhere.
    int end = new int[] {1, 2, 64, 1 + random.nextInt(64)}[random.nextInt(4)];
    Shape<Grid> shape =
        Shape.grid(64 * (1 + random.nextInt(24)) + end, 3 + random.nextInt(100), 1, 2);
    BitGrid[] grids = Stream.generate(shape::newFrame).limit(3).toArray(BitGrid[]::new);
    for (int i = 0; i < shape.size(); i++) {
      grids[2].set(i % shape.width(), i / shape.width(), random.nextInt(2));
    }
    boolean wrap = random.nextBoolean();
    new LifeKernel(shape.width(), false).step(grids[2], grids[0], 0, shape.rows(), wrap, 8, 12);
    // Two bands, neither of which may write to the other's rows.
    int[] edges = {0, random.nextInt(shape.rows() + 1), shape.rows()};
    for (int band : random.nextBoolean() ? new int[] {0, 1} : new int[] {1, 0}) {
      new LifeKernel(shape.width(), true)
          .step(grids[2], grids[1], edges[band], edges[band + 1], wrap, 8, 12);
    }
    assertThat(grids[0].words()).isEqualTo(grids[1].words());
  }
}
