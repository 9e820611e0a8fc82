package cellophone.mappers;

import cellophone.dsp.ComplexFft;
import cellophone.dsp.ExactMath;
import cellophone.formats.ReadBudget;
import cellophone.formats.sound.SoundFile;
import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Measures the harmonics of a recorded note, in its loudest quarter of a second. */
final class HarmonicAnalysis {
  private static final int SEARCHED_SECONDS = 20;
  private static final double WINDOW_SECONDS = 0.25;
  private static final int LOWEST_HERTZ = 25;
  private static final int MAX_HARMONICS = 128;

  private HarmonicAnalysis() {}

  /** The amplitude of each harmonic, relative to the strongest. */
  static double[] amplitudes(SoundFile file) throws IOException {
    int frames =
        (int) Math.min(file.frames(), (long) SEARCHED_SECONDS * Math.min(96_000, file.rate()));
    ReadBudget.require(frames * ((long) Float.BYTES * file.channels() + Double.BYTES));
    float[][] channels = file.firstFrames(frames);
    double[] mono =
        IntStream.range(0, channels[0].length)
            .mapToDouble(i -> Stream.of(channels).mapToDouble(channel -> channel[i]).sum())
            .toArray();
    int length = (int) Math.min(mono.length, WINDOW_SECONDS * file.rate());
    int start =
        IntStream.iterate(0, at -> at + length <= mono.length, at -> at + Math.max(1, length / 4))
            .boxed()
            .max(
                Comparator.comparingDouble(
                    at -> Arrays.stream(mono, at, at + length).map(x -> x * x).sum()))
            .orElseThrow();
    double[] note = Arrays.copyOfRange(mono, start, start + length);
    double period = period(note, Math.min(length / 2, file.rate() / LOWEST_HERTZ));
    double[] spectrum = new double[8 * Integer.highestOneBit(length)];
    Arrays.setAll(
        spectrum,
        i -> i < length ? note[i] * (1 - ExactMath.sinTurns(0.25 + (double) i / length)) : 0);
    double[] imaginary = new double[spectrum.length];
    new ComplexFft(spectrum.length, false)
        .transform(spectrum, imaginary, new double[spectrum.length]);
    double binsPerHarmonic = spectrum.length / period;
    double[] amplitudes =
        IntStream.rangeClosed(1, (int) Math.min(MAX_HARMONICS, period / 2 - 0.5))
            .mapToDouble(
                k ->
                    IntStream.rangeClosed(
                            (int) ((k - 0.3) * binsPerHarmonic),
                            (int) ((k + 0.3) * binsPerHarmonic))
                        .mapToDouble(bin -> StrictMath.hypot(spectrum[bin], imaginary[bin]))
                        .max()
                        .orElseThrow())
            .toArray();
    double strongest = Arrays.stream(amplitudes).max().orElseThrow();
    return Arrays.stream(amplitudes).map(amplitude -> amplitude / strongest).toArray();
  }

  /** The period in samples, by de Cheveigné and Kawahara's YIN. */
  private static double period(double[] note, int maxLag) throws IOException {
    double[] difference = new double[maxLag];
    double total = 0;
    for (int lag = 1; lag < maxLag; lag++) {
      for (int i = 0; i < note.length - maxLag; i++) {
        difference[lag] += (note[i] - note[i + lag]) * (note[i] - note[i + lag]);
      }
      total += difference[lag];
      difference[lag] *= lag / total;
    }
    double best = Arrays.stream(difference).skip(4).min().orElse(1);
    for (int lag = 4; best < 0.4 && lag < maxLag - 1; lag++) {
      if (difference[lag] < best + 0.05 && difference[lag] < difference[lag + 1]) {
        return lag
            + (difference[lag - 1] - difference[lag + 1])
                / 2
                / (difference[lag - 1] - 2 * difference[lag] + difference[lag + 1]);
      }
    }
    throw new IOException("it has no clear pitch; a corner needs one held note");
  }
}
