package cellophone.engine;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.testing.Cli;
import cellophone.testing.Ffmpeg;
import cellophone.testing.Samples;
import cellophone.testing.Sound;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Compares {@code render --binaural} with MIT's measurements of the KEMAR head, as ffmpeg's {@code
 * sofalizer} plays them, at every ten degrees. Both get one file, with a click on each channel in
 * turn.
 */
class HeadModelTest {
  /** A layout, and the angles at which sofalizer has its channels before it is turned. */
  private static final String LAYOUT = "FL+FR+BL+BR+SL+SR";

  private static final int[] ANGLES = {30, 330, 150, 210, 90, 270};

  private static final int SPACING = 1024;
  private static final int BINS = 400;
  private static final double BIN_HERTZ = 40;

  /** The spectra of one click at the two ears, each as real and imaginary parts. */
  @SuppressWarnings("ArrayRecordComponent") // they are never compared
  private record Ears(int degrees, double[][] left, double[][] right) {
    /** By how many decibels the left ear is louder, between two frequencies. */
    double levelDifference(double low, double high) {
      return level(left, low, high) - level(right, low, high);
    }

    /** By how many microseconds the right ear is later, below 1.5 kHz, where phase is heard. */
    double timeDifference() {
      return 5
          * IntStream.rangeClosed(-200, 200)
              .boxed()
              .max(Comparator.comparingDouble(step -> correlation(5e-6 * step)))
              .orElseThrow();
    }

    private double correlation(double seconds) {
      double sum = 0;
      for (int k = 1; k * BIN_HERTZ < 1500; k++) {
        double angle = 2 * Math.PI * k * BIN_HERTZ * seconds;
        sum += (right[0][k] * left[0][k] + right[1][k] * left[1][k]) * Math.cos(angle);
        sum -= (right[1][k] * left[0][k] - right[0][k] * left[1][k]) * Math.sin(angle);
      }
      return sum;
    }
  }

  private static final List<Ears> OURS = new ArrayList<>();
  private static final List<Ears> KEMAR = new ArrayList<>();

  @BeforeAll
  static void playClicksRoundTheCircle(@TempDir Path folder) throws Exception {
    Path sofa =
        Samples.installed(Path.of("/usr/share/libmysofa"), "the KEMAR file of libmysofa1")
            .resolve("MIT_KEMAR_normal_pinna.sofa");
    Ffmpeg ffmpeg = new Ffmpeg(folder);
    String clicks =
        IntStream.range(0, ANGLES.length)
            .mapToObj(c -> "0.1*not(n-%d)".formatted((c + 1) * SPACING))
            .collect(joining("|"));
    ffmpeg.run(
        "-f lavfi -i 'aevalsrc=%s:s=48000:d=0.2:c=%s' -c:a pcm_f32le clicks.wav"
            .formatted(clicks, LAYOUT));
    for (int turn : new int[] {0, 10, 20, 30, 40, 50}) {
      int[] degrees = IntStream.of(ANGLES).map(angle -> (angle + turn) % 360).toArray();
      ffmpeg.run(
          "-i clicks.wav -af sofalizer=sofa=%s:normalize=0:rotation=%d -ar 48000 -c:a pcm_f32le kemar.wav"
              .formatted(sofa, turn));
      KEMAR.addAll(read(folder.resolve("kemar.wav"), degrees));
      OURS.addAll(read(render(folder, degrees), degrees));
    }
  }

  /** The angles are anticlockwise from straight ahead. */
  private static Path render(Path folder, int[] degrees) throws Exception {
    String speakers =
        IntStream.of(degrees)
            .mapToDouble(Math::toRadians)
            .mapToObj(angle -> List.of(-2 * Math.sin(angle), 2 * Math.cos(angle)).toString())
            .collect(joining(", "));
    Path patch =
        Files.writeString(
            folder.resolve("ring.yaml"),
            """
            speakers: [%s]
            modules:
              clicks: {type: player, file: clicks.wav, loop: off}
              out: {type: output, in: clicks}
            """
                .formatted(speakers));
    Path out = folder.resolve("ours.wav");
    Cli.succeed("render", patch, "--binaural", "--duration", 0.2, "--bits", 32, "--out", out);
    return out;
  }

  private static List<Ears> read(Path file, int[] degrees) throws Exception {
    Sound left = Sound.read(file, 0);
    Sound right = Sound.read(file, 1);
    return IntStream.range(0, degrees.length)
        .mapToObj(c -> new Ears(degrees[c], spectrum(left, c), spectrum(right, c)))
        .toList();
  }

  private static double[][] spectrum(Sound sound, int click) {
    int start = (click + 1) * SPACING - 64;
    int period = (int) (Sound.RATE / BIN_HERTZ);
    double[] cosines =
        IntStream.range(0, period).mapToDouble(i -> Math.cos(2 * Math.PI * i / period)).toArray();
    double[][] bins = new double[2][BINS];
    for (int k = 0; k < BINS; k++) {
      for (int i = 0; i < SPACING; i++) {
        bins[0][k] += sound.samples[start + i] * cosines[k * i % period];
        bins[1][k] += sound.samples[start + i] * cosines[(k * i + period / 4) % period];
      }
    }
    return bins;
  }

  private static double level(double[][] bins, double low, double high) {
    return Sound.decibels(
        IntStream.range((int) Math.ceil(low / BIN_HERTZ), (int) Math.ceil(high / BIN_HERTZ))
            .mapToDouble(k -> bins[0][k] * bins[0][k] + bins[1][k] * bins[1][k])
            .sum());
  }

  private static void assertFollows(ToDoubleFunction<Ears> measure, double rms, double worst) {
    double[] errors =
        IntStream.range(0, 36)
            .mapToDouble(
                i -> measure.applyAsDouble(OURS.get(i)) - measure.applyAsDouble(KEMAR.get(i)))
            .toArray();
    assertThat(Math.sqrt(DoubleStream.of(errors).map(x -> x * x).sum() / errors.length))
        .as(Arrays.toString(errors))
        .isLessThan(rms);
    assertThat(DoubleStream.of(errors).map(Math::abs).max().orElseThrow()).isLessThan(worst);
  }

  @Test
  void theTimeBetweenTheEarsFollows() {
    assertFollows(Ears::timeDifference, 35, 70);
  }

  /** The pinna's notches, which the model lacks, make most of the error in the top octave. */
  @ParameterizedTest
  @CsvSource({
    "250, 0.2, 0.5",
    "500, 0.6, 1",
    "1000, 1.7, 3",
    "2000, 2.5, 7",
    "4000, 2.1, 4.2",
    "8000, 5, 9"
  })
  void theLevelBetweenTheEarsFollowsInEachOctave(double hertz, double rms, double worst) {
    assertFollows(
        ears -> ears.levelDifference(hertz / Math.sqrt(2), hertz * Math.sqrt(2)), rms, worst);
  }

  @Test
  void theLevelBetweenTheEarsFollowsForWhiteNoise() {
    assertFollows(ears -> ears.levelDifference(40, 16_000), 1.9, 3.2);
  }

  @Test
  void behindIsDullerThanTheSamePlaceInFrontAsForKemar() {
    for (List<Ears> head : List.of(OURS, KEMAR)) {
      for (int degrees = 0; degrees <= 50; degrees += 10) {
        assertThat(brightness(head, degrees) - brightness(head, 180 - degrees)).isBetween(2.0, 8.0);
      }
    }
  }

  private static double brightness(List<Ears> head, int degrees) {
    double[][] near =
        head.stream().filter(ears -> ears.degrees == degrees).findAny().orElseThrow().left;
    return level(near, 2500, 5000) - level(near, 700, 1400);
  }
}
