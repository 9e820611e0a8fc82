package cellophone.dsp;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.simd.Simd;
import cellophone.testing.Sound;
import cellophone.testing.SoundFiles;
import java.util.Arrays;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GrainKernelTest {
  private static final int LENGTH = 3000;

  /** Renders a grain in pieces of random lengths. */
  private static Sound render(
      boolean vectors, double ratio, double attack, IntToDoubleFunction source) {
    GrainKernel kernel = new GrainKernel(vectors);
    GrainKernel.Playback playback = new GrainKernel.Playback();
    playback.set(ratio, LENGTH, attack);
    float[] sound = new float[LENGTH];
    Random random = new Random(1);
    for (int age = 0, samples; age < LENGTH; age += samples) {
      samples =
          Math.min(
              LENGTH - age,
              random.nextBoolean() ? GrainKernel.CHUNK : 1 + random.nextInt(GrainKernel.CHUNK));
      // Whatever lies beyond the frames that were asked for must not be heard.
      Arrays.fill(kernel.input()[0], 1000);
      for (int i = 0; i < playback.frames(age, samples); i++) {
        kernel.input()[0][i] = (float) source.applyAsDouble((int) playback.firstFrame(age) + i);
      }
      kernel.render(playback, age, samples);
      kernel.addTo(sound, age, samples, 2);
    }
    return new Sound(sound);
  }

  @ParameterizedTest
  @CsvSource({
    "0.06, 1000, -100",
    "0.5, 1000, -100",
    "0.91875, 5000, -68",
    "1, 20000, -100",
    "1.19, 1000, -100",
    "1.5, 1000, -90",
    "2.7, 3000, -80",
    "16, 500, -85"
  })
  void aGrainOfASineIsThatSineInAHannWindow(double ratio, double hertz, double error) {
    Sound exact =
        Sound.of(
            LENGTH,
            i ->
                Math.sin(2 * Math.PI * hertz * ratio * i / Sound.RATE)
                    * Math.pow(Math.sin(Math.PI * (i + 0.5) / LENGTH), 2));
    assertThat(render(Simd.ON, ratio, 0.5, SoundFiles.sine(hertz, Sound.RATE)).errorAgainst(exact))
        .isLessThan(error);
  }

  @ParameterizedTest
  @CsvSource({"1.3, 23000", "1.5, 20000", "2, 15000", "4, 8000", "11, 3000"})
  void whatWouldAliasIsTakenOut(double ratio, double hertz) {
    assertThat(render(Simd.ON, ratio, 0.5, SoundFiles.sine(hertz, Sound.RATE)).level())
        .isLessThan(-85);
  }

  @Test
  void theVectorLoopsAgreeWithThePlainOnes() {
    assertThat(Simd.ON).isTrue();
    Random random = new Random(2);
    for (int round = 0; round < 30; round++) {
      double ratio = round < 5 ? 1 << round : Math.pow(2, random.nextDouble(-6, 4));
      double attack = random.nextDouble(0.01, 0.99);
      assertThat(
              render(true, ratio, attack, SoundFiles::noise)
                  .errorAgainst(render(false, ratio, attack, SoundFiles::noise)))
          .as("ratio %s", ratio)
          .isLessThan(-110);
    }
  }
}
