package cellophone.trials;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.testing.Cli;
import cellophone.testing.Sound;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Renders ten minutes of each work, and rehearses a month of it. */
class WorksTrial {
  private static final int SECONDS = 600;
  private static final int STRETCH = 10;

  @TempDir Path folder;

  @ParameterizedTest
  @MethodSource("cellophone.testing.Configs#works")
  void aWorkMovesInHarmonyRegisterDensityAndLevel(Path work) throws Exception {
    Path file = folder.resolve("work.wav");
    String summary =
        Cli.succeed("render", work, "--duration", SECONDS, "--binaural", "--out", file).err();
    Matcher range = Pattern.compile("range ([\\d.]+) LU").matcher(summary);
    assertThat(range.find()).isTrue();
    Sound sound = Sound.read(file, 0);
    List<Sound> stretches =
        IntStream.range(0, SECONDS / STRETCH)
            .mapToObj(i -> sound.cut(i * STRETCH, (i + 1) * STRETCH))
            .filter(each -> each.level() > -50)
            .toList();
    long keys = stretches.stream().map(WorksTrial::strongestPitchClass).distinct().count();
    double octaves = Math.log(ratio(stretches, Sound::centroid)) / Math.log(2);
    double density = ratio(stretches, WorksTrial::semitonesInUse);
    System.out.printf(
        "%s: %d leading pitch classes, %.1f octaves of brightness, %.1f times the density. %s",
        work.getFileName(), keys, octaves, density, summary);
    assertThat(keys).isGreaterThanOrEqualTo(5);
    assertThat(octaves).isGreaterThan(1);
    assertThat(density).isGreaterThan(2);
    assertThat(Double.parseDouble(range.group(1))).isGreaterThanOrEqualTo(8);
  }

  @ParameterizedTest
  @MethodSource("cellophone.testing.Configs#works")
  void aWorkPassesTheRehearsalOfAMonth(Path work) {
    String remarks =
        Cli.succeed("rehearse", work, "--at", "2027-04-01", "--days", 30, "--out", folder).err();
    System.out.printf("%s: no findings in a month. %s", work.getFileName(), remarks);
  }

  private static double ratio(List<Sound> stretches, ToDoubleFunction<Sound> measure) {
    DoubleSummaryStatistics all = stretches.stream().mapToDouble(measure).summaryStatistics();
    return all.getMax() / all.getMin();
  }

  private static long strongestPitchClass(Sound stretch) {
    return Math.floorMod(Math.round(pitch(stretch.strongest(60, 2000))), 12);
  }

  /** How many semitones are within 30 dB of the strongest. */
  private static double semitonesInUse(Sound stretch) {
    double[] power = stretch.spectrum();
    double[] semitones = new double[140];
    for (int bin = 1; bin < power.length; bin++) {
      double hertz = bin * Sound.RATE / 2.0 / power.length;
      semitones[(int) Math.max(0, Math.round(pitch(hertz)))] += power[bin];
    }
    double strongest = Arrays.stream(semitones).max().orElseThrow();
    return Arrays.stream(semitones).filter(each -> each > strongest / 1000).count();
  }

  private static double pitch(double hertz) {
    return 69 + 12 * Math.log(hertz / 440) / Math.log(2);
  }
}
