package cellophone.dsp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.BitGrid;
import cellophone.api.ByteGrid;
import cellophone.api.Dice;
import cellophone.api.Grid;
import cellophone.api.Shape;
import cellophone.cells.HodgePodgeKernel;
import cellophone.cells.LifeKernel;
import cellophone.cells.VoterKernel;
import cellophone.simd.Simd;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.jtransforms.fft.DoubleFFT_1D;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each tuned kernel against its plain twin. */
class TwinsTest {
  @Property(tries = 400, seed = "1")
  void hodgePodgeRowsAgree(@ForAll Random random) {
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
    Grid[] twins = {shape.newFrame(), shape.newFrame()};
    for (int twin = 0; twin < 2; twin++) {
      HodgePodgeKernel kernel = HodgePodgeKernel.of(shape, choices[0] < 4, twin == 1);
      for (int y = 0; y < 3; y++) {
        kernel.sumColumns(grid, y, choices[0] % 2 == 0, choices[0] % 4 < 2);
        kernel.apply(choices[1], choices[2], choices[3], grid, y, twins[twin], y);
      }
    }
    assertThat(twins[1].sameCells(twins[0])).isTrue();
    assertThat(twins[1].sameCells(grid)).isFalse();
  }

  @Property(tries = 100, seed = "5")
  void voterRowsAgree(@ForAll Random random) {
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

  /** A cell's neighbours all differ from it and from each other, so its choice shows. */
  @ParameterizedTest
  @ValueSource(doubles = {0, 0.001, 0.3, 0.999, 1})
  void aVoterStaysByItsOddsAndCopiesEachNeighbourAlike(double chance) {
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

  @ParameterizedTest
  @ValueSource(ints = {16, 32, 64, 512, 4096})
  void bothTransformsAgreeWithJTransforms(int size) {
    double[] expected = new Random(size).doubles(2L * size).toArray();
    double[] given = expected.clone();
    new DoubleFFT_1D(size).complexForward(expected);
    for (boolean vector : new boolean[] {true, false}) {
      double[] real = IntStream.range(0, size).mapToDouble(i -> given[2 * i]).toArray();
      double[] imaginary = IntStream.range(0, size).mapToDouble(i -> given[2 * i + 1]).toArray();
      new ComplexFft(size, vector).transform(real, imaginary, new double[size]);
      assertThat(
              IntStream.range(0, 2 * size)
                  .mapToDouble(i -> (i % 2 == 0 ? real : imaginary)[i / 2])
                  .toArray())
          .containsExactly(expected, within(1e-10));
    }
  }

  @Property(tries = 20, seed = "7")
  void bumpsAgree(@ForAll Random random) {
    double[][] bins = new double[4][60];
    BinSpreader[] twins = {new BinSpreader(true), new BinSpreader(false)};
    for (int i = 0; i < 50; i++) {
      double[] bump = random.doubles(3).toArray();
      Stream.of(twins).forEach(each -> each.enqueue(50 * bump[0], bump[1], bump[2]));
    }
    twins[0].flushTo(bins[0], bins[1]);
    twins[1].flushTo(bins[2], bins[3]);
    assertThat(bins[0]).isEqualTo(bins[2]).isNotEqualTo(bins[1]);
    assertThat(bins[1]).isEqualTo(bins[3]);
  }

  @Property(tries = 150, seed = "6")
  void lifeStripsAgree(@ForAll Random random) {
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
    // In two bands, of which neither may write into the other.
    int[] edges = {0, random.nextInt(shape.rows() + 1), shape.rows()};
    for (int band : random.nextBoolean() ? new int[] {0, 1} : new int[] {1, 0}) {
      new LifeKernel(shape.width(), true)
          .step(grids[2], grids[1], edges[band], edges[band + 1], wrap, 8, 12);
    }
    assertThat(grids[0].words()).isEqualTo(grids[1].words());
  }

  @Property(tries = 100, seed = "2")
  void glidingSinesAreExact(@ForAll Random random) {
    int length = 1 + random.nextInt(512);
    double phase = random.nextDouble(-9, 9);
    double step = random.nextDouble(0.45);
    double bend = random.nextDouble(-1e-4, 1e-4);
    float[] plain = new float[512];
    float[] vector = new float[512];
    ScalarSine.add(plain, length, phase, step, bend, 1, -0.002f);
    VectorSine.add(vector, length, phase, step, bend, 1, -0.002f);
    for (int i = 0; i < length; i++) {
      float exact =
          (float) ((1 - 0.002 * i) * Math.sin(2 * Math.PI * (phase + step * i + bend * i * i / 2)));
      assertThat(plain[i]).isCloseTo(exact, within(2e-6f));
      assertThat(vector[i]).isCloseTo(exact, within(4e-6f));
    }
  }

  @Property(tries = 100, seed = "3")
  void theTransformMatchesOscillatorsAtAnyFrequencyAndLength(@ForAll Random random) {
    SineState sines = new SineState(3);
    double[] steps = {
      random.nextDouble(0.5), random.nextDouble(0.002), 0.5 - random.nextDouble(0.01)
    };
    for (int i = 0; i < 3; i++) {
      sines.phase[i] = random.nextDouble();
      sines.increment[i] = steps[i];
      sines.level[i] = 0.3;
      sines.levelSlope[i] = random.nextDouble(-1e-4, 1e-4);
    }
    int length = 1 + random.nextInt(2048);
    int[] all = {0, 1, 2};
    float[] transformed = new float[2048];
    float[] oscillated = new float[512];
    new InverseFftKernel().render(sines, all, 3, 100, length, transformed);
    for (int at = 0; at < length; at += 256) {
      int piece = Math.min(256, length - at);
      new OscillatorKernel().render(sines, all, 3, 100 + at, piece, oscillated);
      assertThat(Arrays.copyOfRange(transformed, at, at + piece))
          .containsExactly(Arrays.copyOf(oscillated, piece), within(2e-5f));
    }
  }

  @Property(tries = 500, seed = "4")
  void exactFunctionsMatchTheLibrarys(@ForAll @DoubleRange(min = -20, max = 20) double x) {
    assertThat(ExactMath.sinTurns(x)).isCloseTo(Math.sin(2 * Math.PI * x), within(1e-13));
    assertThat(ExactMath.log2(Math.pow(2, x))).isCloseTo(x, within(1e-14));
    assertThat(ExactMath.exp2(x) / Math.pow(2, x)).isCloseTo(1, within(1e-14));
  }
}
