package cellophone.testing;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.harness.ModuleUnderTest;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.DoublePredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import javax.sound.sampled.AudioSystem;

/** One channel at 48 kHz, and ways to measure it that share no code with the product. */
public final class Sound {
  public static final int RATE = 48_000;

  public final float[] samples;

  public Sound(float[] samples) {
    this.samples = samples;
  }

  /** One channel of a 16-, 24- or 32-bit WAV file, as Java Sound decodes it. */
  public static Sound read(Path file, int channel) throws Exception {
    try (var in = AudioSystem.getAudioInputStream(file.toFile())) {
      var format = in.getFormat();
      boolean real = format.getEncoding().toString().equals("PCM_FLOAT");
      return decode(
          in.readAllBytes(), format.getSampleSizeInBits() / 8, real, format.getChannels(), channel);
    }
  }

  public static Sound decode(byte[] bytes, int size, boolean real, int channels, int channel) {
    float[] samples = new float[bytes.length / size / channels];
    for (int i = 0; i < samples.length; i++) {
      int word = 0;
      for (int b = 0; b < size; b++) {
        word |= (bytes[(i * channels + channel) * size + b] & 0xFF) << (8 * (4 - size + b));
      }
      samples[i] = real ? Float.intBitsToFloat(word) : word * 0x1p-31f;
    }
    return new Sound(samples);
  }

  public static Sound of(int length, IntToDoubleFunction sample) {
    float[] samples = new float[length];
    for (int i = 0; i < length; i++) {
      samples[i] = (float) sample.applyAsDouble(i);
    }
    return new Sound(samples);
  }

  /** The first channel that the module has played. */
  public static Sound of(ModuleUnderTest module) {
    return of(module, 0);
  }

  public static Sound of(ModuleUnderTest module, int channel) {
    return new Sound(module.out().samples(channel));
  }

  public static double decibels(double powerRatio) {
    return 10 * Math.log10(powerRatio);
  }

  public double seconds() {
    return (double) samples.length / RATE;
  }

  public Sound cut(double from, double to) {
    assertThat(to).isLessThanOrEqualTo(seconds());
    return new Sound(
        Arrays.copyOfRange(samples, (int) Math.round(from * RATE), (int) Math.round(to * RATE)));
  }

  public DoubleStream stream() {
    return IntStream.range(0, samples.length).mapToDouble(i -> samples[i]);
  }

  public double peak() {
    return stream().map(Math::abs).max().orElseThrow();
  }

  public double mean() {
    return stream().average().orElseThrow();
  }

  public double power() {
    return stream().map(x -> x * x).average().orElseThrow();
  }

  /** RMS, in decibels. */
  public double level() {
    return decibels(power());
  }

  /** The power of the difference, in decibels against the other's. */
  public double errorAgainst(Sound exact) {
    return decibels(
        of(exact.samples.length, i -> samples[i] - exact.samples[i]).power() / exact.power());
  }

  /** The first sample that differs from the other's; -1 if none does. */
  public int firstDifference(Sound other) {
    return IntStream.range(0, Math.min(samples.length, other.samples.length))
        .filter(i -> samples[i] != other.samples[i])
        .findFirst()
        .orElse(-1);
  }

  /** The amplitude of the sine at that frequency. */
  public double amplitude(double hertz) {
    double re = 0;
    double im = 0;
    for (int i = 0; i < samples.length; i++) {
      double angle = 2 * Math.PI * hertz * i / RATE;
      double value = samples[i] * (1 - Math.cos(2 * Math.PI * i / samples.length));
      re += value * Math.cos(angle);
      im += value * Math.sin(angle);
    }
    return 2 * Math.hypot(re, im) / samples.length;
  }

  /** The frequency of the strongest sine between two. */
  public double strongest(double low, double high) {
    double[] power = spectrum();
    double width = RATE / 2.0 / power.length;
    int best = (int) Math.ceil(low / width);
    for (int bin = best; bin < Math.min(power.length - 1, high / width); bin++) {
      best = power[bin] > power[best] ? bin : best;
    }
    double left = Math.log(power[best - 1]);
    double right = Math.log(power[best + 1]);
    return width * (best + (left - right) / 2 / (left - 2 * Math.log(power[best]) + right));
  }

  /** The share of the power at the frequencies that pass the test. */
  public double share(DoublePredicate wanted) {
    double[] power = spectrum();
    double width = RATE / 2.0 / power.length;
    return IntStream.range(0, power.length)
            .filter(bin -> wanted.test(bin * width))
            .mapToDouble(bin -> power[bin])
            .sum()
        / Arrays.stream(power).sum();
  }

  /** The mean frequency, weighted by power. */
  public double centroid() {
    double[] power = spectrum();
    return IntStream.range(0, power.length).mapToDouble(bin -> bin * power[bin]).sum()
        / Arrays.stream(power).sum()
        * RATE
        / 2
        / power.length;
  }

  /**
   * The largest step that the sound takes, in decibels of full scale, where all of it is meant to
   * lie below 3 kHz. A sixth difference all but removes that band, and makes a step ten times its
   * size.
   */
  public double click() {
    int[] weights = {1, -6, 15, -20, 15, -6, 1};
    Sound sharp =
        of(
            samples.length - 6,
            i ->
                IntStream.range(0, 7).mapToDouble(k -> weights[k] * (double) samples[i + k]).sum());
    return 2 * decibels(sharp.peak() / 10);
  }

  /** Power by bin, through a Blackman-Harris window and padded to twice the length or more. */
  public double[] spectrum() {
    int size = 4 * Integer.highestOneBit(samples.length - 1);
    double[] re = new double[size];
    double[] im = new double[size];
    int shift = Integer.numberOfLeadingZeros(size) + 1;
    for (int i = 0; i < samples.length; i++) {
      double x = 2 * Math.PI * i / samples.length;
      re[Integer.reverse(i) >>> shift] =
          samples[i]
              * (0.35875
                  - 0.48829 * Math.cos(x)
                  + 0.14128 * Math.cos(2 * x)
                  - 0.01168 * Math.cos(3 * x));
    }
    double[] cos = new double[size / 2];
    double[] sin = new double[size / 2];
    for (int half = 1; half < size; half *= 2) {
      for (int k = 0; k < half; k++) {
        cos[k] = Math.cos(Math.PI * k / half);
        sin[k] = -Math.sin(Math.PI * k / half);
      }
      for (int start = 0; start < size; start += 2 * half) {
        for (int k = 0, a = start; k < half; k++, a++) {
          double x = re[a + half] * cos[k] - im[a + half] * sin[k];
          double y = re[a + half] * sin[k] + im[a + half] * cos[k];
          re[a + half] = re[a] - x;
          im[a + half] = im[a] - y;
          re[a] += x;
          im[a] += y;
        }
      }
    }
    return IntStream.range(0, size / 2)
        .mapToDouble(bin -> re[bin] * re[bin] + im[bin] * im[bin])
        .toArray();
  }
}
