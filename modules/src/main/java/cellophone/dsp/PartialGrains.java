package cellophone.dsp;

import cellophone.api.Audio;
import cellophone.api.Partials;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Plays each frame of partials as a grain of steady tones. A new grain crossfades over the older
 * ones and continues their phases, so equal grains join into unbroken tones.
 */
public final class PartialGrains {
  /** More grains than this overlap only if frames come far sooner than their spans say. */
  private static final int MAX_GRAINS = 4;

  private static final class Grain {
    final SineState sines;
    Wavetables.Waveform waveform = Wavetables.Waveform.SINE;
    int age;
    int fade;

    Grain(int partials) {
      sines = new SineState(partials);
    }
  }

  private final int sampleRate;
  private final Wavetables tables;
  private final OscillatorKernel oscillators = new OscillatorKernel();
  private final float[] chunk = new float[oscillators.maxChunkLength()];
  private final float[] wave = new float[oscillators.maxChunkLength()];
  private final float[] fadeIn = new float[oscillators.maxChunkLength()];

  private final int[][] partialsByChannel;

  /** The sounding grains, oldest first, and then the unused ones. */
  private final Grain[] grains;

  private int count;

  /** After a last frame: the samples until the fade to silence starts. */
  private long samplesUntilEnd = Long.MAX_VALUE;

  public PartialGrains(int partials, int channels, int sampleRate, Wavetables tables) {
    this.sampleRate = sampleRate;
    this.tables = tables;
    partialsByChannel =
        IntStream.range(0, channels)
            .mapToObj(c -> IntStream.range(0, partials).filter(i -> i % channels == c).toArray())
            .toArray(int[][]::new);
    grains = Stream.generate(() -> new Grain(partials)).limit(MAX_GRAINS).toArray(Grain[]::new);
  }

  /**
   * Starts a grain. {@code overlap} is the fraction of the frame's span that the crossfade takes.
   */
  public void startGrain(Partials frame, double overlap, Wavetables.Waveform waveform) {
    SineState sines =
        addGrain((int) Math.max(1, Math.round(overlap * frame.span())), waveform).sines;
    for (int i = 0; i < frame.size(); i++) {
      boolean valid =
          Double.isFinite(frame.frequencies()[i] + frame.amplitudes()[i])
              && Math.abs(frame.amplitudes()[i]) > 1e-12;
      sines.increment[i] = valid ? Math.min(1, Math.abs(frame.frequencies()[i]) / sampleRate) : 0;
      sines.level[i] = valid ? frame.amplitudes()[i] : 0;
    }
    samplesUntilEnd = frame.last() ? frame.span() : Long.MAX_VALUE;
  }

  private Grain addGrain(int fade, Wavetables.Waveform waveform) {
    if (count == MAX_GRAINS) {
      dropOldest(1);
    }
    Grain grain = grains[count];
    if (count == 0) {
      Arrays.fill(grain.sines.phase, 0);
    } else {
      System.arraycopy(
          grains[count - 1].sines.phase, 0, grain.sines.phase, 0, grain.sines.phase.length);
    }
    count++;
    grain.age = 0;
    grain.fade = fade;
    grain.waveform = waveform;
    return grain;
  }

  private void dropOldest(int oldest) {
    for (int n = 0; n < oldest; n++, count--) {
      Grain first = grains[0];
      System.arraycopy(grains, 1, grains, 0, MAX_GRAINS - 1);
      grains[MAX_GRAINS - 1] = first;
    }
  }

  /** Overwrites a range of samples on each channel. */
  public void play(Audio out, int offset, int length) {
    out.clear(offset, length);
    for (int end = offset + length; offset < end; ) {
      if (samplesUntilEnd == 0) {
        Arrays.fill(addGrain(grains[count - 1].fade, Wavetables.Waveform.SINE).sines.level, 0);
        samplesUntilEnd = Long.MAX_VALUE;
      }
      int samples = (int) Math.min(samplesUntilEnd, Math.min(end - offset, chunk.length));
      int hidden = 0;
      for (int n = 0; n < count; n++) {
        mixIn(grains[n], out, offset, samples);
        hidden = grains[n].age == grains[n].fade ? n : hidden;
      }
      dropOldest(hidden);
      samplesUntilEnd -= samples;
      offset += samples;
    }
  }

  private void mixIn(Grain grain, Audio out, int offset, int length) {
    int rising = Math.min(length, grain.fade - grain.age);
    double perSample = (double) ScalarSine.QUARTER / grain.fade;
    double age = grain.age + 0.5;
    for (int i = 0; i < rising; i++, age++) {
      fadeIn[i] = ScalarSine.argument((int) (age * perSample));
    }
    ScalarSine.ofAll(fadeIn, rising);
    for (int c = 0; c < partialsByChannel.length; c++) {
      render(grain, partialsByChannel[c], length);
      float[] channel = out.channel(c);
      for (int i = 0; i < rising; i++) {
        channel[offset + i] += (chunk[i] - channel[offset + i]) * (fadeIn[i] * fadeIn[i]);
      }
      System.arraycopy(chunk, rising, channel, offset + rising, length - rising);
    }
    grain.sines.advance(length);
    grain.age += rising;
  }

  private void render(Grain grain, int[] partials, int length) {
    SineState sines = grain.sines;
    if (grain.waveform == Wavetables.Waveform.SINE) {
      oscillators.render(sines, partials, partials.length, 0, length, chunk);
      return;
    }
    Arrays.fill(chunk, 0, length, 0);
    for (int i : partials) {
      double increment = sines.increment[i];
      tables.write(
          grain.waveform,
          wave,
          0,
          length,
          Wavetables.toFixed(sines.phase[i]),
          increment,
          increment,
          Wavetables.tableIndex(increment));
      float level = (float) sines.level[i];
      for (int n = 0; n < length; n++) {
        chunk[n] += wave[n] * level;
      }
    }
  }

  public void reset() {
    count = 0;
    samplesUntilEnd = Long.MAX_VALUE;
  }
}
