package cellophone.measures;

import cellophone.api.Audio;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Takes all the measures of a sound. It works in steps of a tenth of a second. */
public final class SoundMeter {
  private static final int STEPS_A_SECOND = 10;

  /** -80 dB. */
  private static final float AUDIBLE = 1e-4f;

  private final int rate;
  private final Consumer<Reading> listener;
  private final KWeighting[] weightings;
  private final Loudness loudness = new Loudness();
  private final TruePeak truePeak;
  private final Spectrum spectrum;
  private final Change overSeconds;
  private final Change overMinutes;
  private final Stillness stillness = new Stillness();
  private final float[] mix;
  private final double[] bands = new double[Spectrum.BANDS];

  // Of the step in progress.
  private final double[] channelPowers;
  private int filled;
  private boolean audible;

  private long samples;
  private long steps;
  private float peak;
  private double energy;
  private long soundingSteps;
  private long soundedAt;
  private double longestSilence;
  private double longestUnchanged;
  private double brightness;
  private double brightnessSum;

  /** The listener is given a reading at the end of each step. */
  public SoundMeter(int rate, int channels, Consumer<Reading> listener) {
    this.rate = rate;
    this.listener = listener;
    weightings =
        Stream.generate(() -> new KWeighting(rate)).limit(channels).toArray(KWeighting[]::new);
    truePeak = new TruePeak(channels);
    spectrum = new Spectrum(rate);
    overSeconds = new Change(channels, STEPS_A_SECOND, 8);
    overMinutes = new Change(channels, 20 * STEPS_A_SECOND, 15);
    mix = new float[rate / STEPS_A_SECOND + 1];
    channelPowers = new double[channels];
  }

  /** Takes a range of the block as the next samples. */
  public void add(Audio block, int from, int to) {
    for (int at = from, count; at < to; at += count) {
      long stepEnd = (steps + 1) * rate / STEPS_A_SECOND;
      count = (int) Math.min(to - at, stepEnd - samples);
      Arrays.fill(mix, 0, count, 0);
      for (int c = 0; c < weightings.length; c++) {
        addChannel(c, block.channel(c), at, count);
      }
      spectrum.add(mix, count);
      filled += count;
      samples += count;
      if (samples == stepEnd) {
        endStep();
      }
    }
  }

  private void addChannel(int channel, float[] sound, int at, int count) {
    float largest = 0;
    float sum = 0;
    // Unequal shares keep a pair of channels in opposite phase from cancelling.
    float share = channel % 2 == 0 ? 1 : 0.7f;
    for (int i = 0; i < count; i++) {
      float magnitude = Math.abs(sound[at + i]);
      largest = magnitude > largest ? magnitude : largest;
      sum += magnitude * magnitude;
      mix[i] += share * sound[at + i];
    }
    peak = Math.max(peak, largest);
    energy += sum;
    audible |= largest > AUDIBLE;
    truePeak.add(channel, sound, at, at + count, largest);
    channelPowers[channel] += weightings[channel].energy(sound, at, at + count);
  }

  private void endStep() {
    steps++;
    double time = (double) steps / STEPS_A_SECOND;
    loudness.add(Arrays.stream(channelPowers).sum() / filled);
    if (audible) {
      spectrum.analyse(bands);
      soundedAt = steps;
      soundingSteps++;
      brightnessSum += spectrum.centroid();
      brightness += (spectrum.centroid() - brightness) / (brightness == 0 ? 1 : STEPS_A_SECOND);
    } else {
      Arrays.fill(bands, 0);
      Arrays.fill(channelPowers, 0);
      brightness = 0;
    }
    double silentFor = (double) (steps - soundedAt) / STEPS_A_SECOND;
    if (overSeconds.add(bands, channelPowers)) {
      stillness.afterSecond(time, overSeconds.recent(), silentFor >= 1);
    }
    if (overMinutes.add(bands, channelPowers)) {
      stillness.afterStretch(time, overMinutes.newest());
    }
    Arrays.fill(channelPowers, 0);
    filled = 0;
    audible = false;
    longestSilence = Math.max(longestSilence, silentFor);
    longestUnchanged = Math.max(longestUnchanged, stillness.seconds());
    listener.accept(
        new Reading(
            time,
            loudness.shortTerm(),
            brightness,
            overSeconds.recent(),
            overMinutes.recent(),
            silentFor,
            stillness.seconds()));
  }

  /** Of all the sound so far. */
  public SoundMeasures measures() {
    return new SoundMeasures(
        (double) samples / rate,
        decibels((double) peak * peak),
        decibels((double) truePeak.value() * truePeak.value()),
        decibels(energy / Math.max(1, samples * weightings.length)),
        loudness.integrated(),
        loudness.range(),
        loudness.loudestShortTerm(),
        (double) (steps - soundingSteps) / Math.max(1, steps),
        longestSilence,
        brightnessSum / Math.max(1, soundingSteps),
        overSeconds.overall(),
        overSeconds.late(),
        overMinutes.overall(),
        longestUnchanged);
  }

  private static double decibels(double power) {
    return Math.max(Loudness.FLOOR, 10 * Math.log10(power));
  }
}
