package cellophone.dsp;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.simd.Simd;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FiniteTest {
  @ParameterizedTest
  @ValueSource(floats = {Float.NaN, Float.POSITIVE_INFINITY, Float.NEGATIVE_INFINITY})
  void bothVersionsFindOneBadSampleAnywhere(float bad) {
    Random random = new Random(1);
    for (int length = 1; length <= 100; length++) {
      float[] block = new float[length];
      for (int at = 0; at < length; at++) {
        block[at] = bad;
        assertThat(Finite.all(block, false)).isFalse();
        assertThat(Finite.all(block, Simd.ON)).isFalse();
        block[at] = (float) (1e6 * random.nextGaussian());
        assertThat(Finite.all(block, false)).isTrue();
        assertThat(Finite.all(block, Simd.ON)).isTrue();
      }
    }
  }
}
