package cellophone.measures;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import java.util.function.IntBinaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FlashCounterTest {
  /** Four seconds of 64 by 64 pixels, whose grey level is a function of the frame and the pixel. */
  private static FlashCounter count(IntBinaryOperator grey) {
    FlashCounter counter = new FlashCounter();
    int[] pixels = new int[64 * 64];
    for (int frame = 0; frame <= 240; frame++) {
      int now = frame;
      Arrays.setAll(pixels, i -> 0x010101 * grey.applyAsInt(now, i));
      counter.add(frame / 60.0, pixels, 64, 64);
    }
    return counter;
  }

  /** Grey 89 is just under a tenth of white's luminance, and 232 just over 0.8. */
  @ParameterizedTest
  @CsvSource({
    "3, 0, 255, 64, 3",
    "5, 0, 255, 64, 5",
    "30, 0, 255, 64, 30",
    "5, 0, 90, 64, 5",
    "5, 0, 89, 64, 0",
    "5, 230, 255, 64, 5",
    "5, 232, 255, 64, 0",
    "5, 0, 255, 16, 5",
  })
  void aStrobeCountsIfItIsDeepEnough(int hertz, int dark, int light, int rows, int flashes) {
    FlashCounter counter =
        count((frame, i) -> i < 64 * rows && frame * hertz % 60 >= 30 ? light : dark);
    assertThat(counter.mostInASecond()).isEqualTo(flashes);
    assertThat(counter.flashes()).isEqualTo(4L * flashes);
    assertThat(Double.isNaN(counter.firstPastLimit())).isEqualTo(flashes <= 3);
  }

  @Test
  void aFadeCountsAsAJumpDoes() {
    assertThat(count((frame, i) -> 20 * Math.abs(frame % 12 - 6)).mostInASecond()).isEqualTo(5);
  }

  @Test
  void aSmallLampAndAFineCheckerboardAreNoFlashes() {
    assertThat(count((frame, i) -> i < 64 * 32 && i % 64 < 16 ? frame % 2 * 255 : 0).flashes())
        .isZero();
    assertThat(count((frame, i) -> (frame + i + i / 64) % 2 * 255).flashes()).isZero();
    Random random = new Random(1);
    assertThat(count((frame, i) -> random.nextInt(256)).mostInASecond()).isLessThan(2);
  }
}
