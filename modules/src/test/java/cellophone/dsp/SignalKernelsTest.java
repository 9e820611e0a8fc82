package cellophone.dsp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Audio;
import cellophone.api.Shape;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.jtransforms.fft.DoubleFFT_1D;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Compares the vector kernels with their scalar versions, and both with independent references. */
class SignalKernelsTest {
  @ParameterizedTest
  @ValueSource(ints = {16, 32, 64, 512, 4096})
  void vectorAndScalarFftAgreeWithJTransforms(int size) {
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
  void vectorAndScalarBinSpreadingAgreeWithTheWindow(@ForAll Random random) {
    int points = 64;
    double[][] exact = new double[2][points];
    double[][] bins = new double[4][points];
    BinSpreader[] versions = {new BinSpreader(true), new BinSpreader(false)};
    for (int i = 0; i < 50; i++) {
      double bin = i < 2 ? i * points / 2.0 : random.nextDouble(points / 2.0);
      double[] parts = random.doubles(4).toArray();
      for (BinSpreader each : versions) {
        each.set(i, bin, parts[0], parts[1], parts[2], parts[3]);
      }
      for (int k = (int) bin - 3; k <= (int) bin + 4; k++) {
        for (int part = 0; part < 4; part++) {
          exact[part % 2][Math.floorMod(points / 2 + (part < 2 ? k : -k), points)] +=
              parts[part] * BinSpreader.window(k - bin);
        }
      }
    }
    for (int v = 0; v < 2; v++) {
      versions[v].addBatch(50);
      versions[v].drainTo(bins[2 * v], bins[2 * v + 1], points);
    }
    assertThat(bins[0]).isEqualTo(bins[2]).containsExactly(exact[0], within(1e-5));
    assertThat(bins[1]).isEqualTo(bins[3]).containsExactly(exact[1], within(1e-5));
    versions[0].drainTo(bins[0], bins[1], points);
    assertThat(bins[0]).containsOnly(0);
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
  void theInverseFftMatchesOscillatorsAtAnyFrequencyAndLength(@ForAll Random random) {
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
      int chunk = Math.min(256, length - at);
      new OscillatorKernel().render(sines, all, 3, 100 + at, chunk, oscillated);
      assertThat(Arrays.copyOfRange(transformed, at, at + chunk))
          .containsExactly(Arrays.copyOf(oscillated, chunk), within(2e-5f));
    }
  }

  @Property(tries = 500, seed = "4")
  void exactMathMatchesTheJdk(@ForAll @DoubleRange(min = -20, max = 20) double x) {
    assertThat(ExactMath.sinTurns(x)).isCloseTo(Math.sin(2 * Math.PI * x), within(1e-13));
    assertThat(ExactMath.log2(Math.pow(2, x))).isCloseTo(x, within(1e-14));
    assertThat(ExactMath.exp2(x) / Math.pow(2, x)).isCloseTo(1, within(1e-14));
  }

  @Property(tries = 6, seed = "7")
  void aReverbDoesNotDependOnWhereItIsCut(@ForAll Random random) {
    int length = 12_000;
    Audio in = Shape.audio(1 + random.nextInt(3), length).newFrame();
    for (int i = 0; i < 500; i++) {
      in.channel(i % in.channels())[i] = random.nextFloat(-0.01f, 0.01f);
    }
    double size = random.nextDouble(0.2, 2);
    int rate = random.nextBoolean() ? 8000 : 48_000;
    float[][] results = new float[2][];
    for (int each = 0; each < 2; each++) {
      FeedbackDelayNetwork network = new FeedbackDelayNetwork(rate, size);
      network.setDecay(2, 2000);
      Audio wet = Shape.audio(2, length).newFrame();
      for (int at = 0, count; at < length; at += count) {
        count = Math.min(length - at, each == 0 ? length : random.nextInt(300));
        network.process(in, wet, at, count);
      }
      assertThat(wet.peak(0, length)).isPositive();
      results[each] = wet.channel(1);
    }
    assertThat(results[1]).isEqualTo(results[0]);
  }
}
