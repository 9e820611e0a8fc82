package cellophone.dsp;

import cellophone.api.Audio;
import cellophone.api.Partials;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Plays each frame of partials as a grain of steady tones. A new grain fades in over whatever is
 * sounding, and takes up its phases, so equal grains join into unbroken tones.
 */
public final class PartialGrains {
  /** More overlap than this only where frames come far sooner than they were expected. */
  private static final int LAYERS = 4;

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
  private final float[] piece = new float[oscillators.maxChunkLength()];
  private final float[] shares = new float[oscillators.maxChunkLength()];

  /** The partials of each channel. */
  private final int[][] dealt;

  /** Oldest first. */
  private final Grain[] grains;

  private int count;

  /** The samples until the silence after a last frame begins to fade in. */
  private long endsIn = Long.MAX_VALUE;

  public PartialGrains(int partials, int channels, int sampleRate, Wavetables tables) {
    this.sampleRate = sampleRate;
    this.tables = tables;
    dealt =
        IntStream.range(0, channels)
            .mapToObj(c -> IntStream.range(0, partials).filter(i -> i % channels == c).toArray())
            .toArray(int[][]::new);
    grains = Stream.generate(() -> new Grain(partials)).limit(LAYERS).toArray(Grain[]::new);
  }

  /** The overlap is the share of the frame's span that the fade takes. */
  public void startGrain(Partials frame, double overlap, Wavetables.Waveform waveform) {
    SineState sines = add((int) Math.max(1, Math.round(overlap * frame.span())), waveform).sines;
    for (int i = 0; i < frame.size(); i++) {
      boolean sound =
          Double.isFinite(frame.frequencies()[i] + frame.amplitudes()[i])
              && Math.abs(frame.amplitudes()[i]) > 1e-12;
      sines.increment[i] = sound ? Math.min(1, Math.abs(frame.frequencies()[i]) / sampleRate) : 0;
      sines.level[i] = sound ? frame.amplitudes()[i] : 0;
    }
    endsIn = frame.last() ? frame.span() : Long.MAX_VALUE;
  }

  private Grain add(int fade, Wavetables.Waveform waveform) {
    if (count == LAYERS) {
      drop(1);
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

  private void drop(int oldest) {
    for (int n = 0; n < oldest; n++, count--) {
      Grain first = grains[0];
      System.arraycopy(grains, 1, grains, 0, LAYERS - 1);
      grains[LAYERS - 1] = first;
    }
  }

  /** Writes a stretch of each channel. */
  public void play(Audio out, int offset, int length) {
    out.clear(offset, length);
    for (int end = offset + length; offset < end; ) {
      if (endsIn == 0) {
        Arrays.fill(add(grains[count - 1].fade, Wavetables.Waveform.SINE).sines.level, 0);
        endsIn = Long.MAX_VALUE;
      }
      int samples = (int) Math.min(endsIn, Math.min(end - offset, piece.length));
      int covering = 0;
      for (int n = 0; n < count; n++) {
        layer(grains[n], out, offset, samples);
        covering = grains[n].age == grains[n].fade ? n : covering;
      }
      drop(covering);
      endsIn -= samples;
      offset += samples;
    }
  }

  private void layer(Grain grain, Audio out, int offset, int length) {
    int rising = Math.min(length, grain.fade - grain.age);
    for (int i = 0; i < rising; i++) {
      float sine = ScalarSine.of(SineState.toFixed((grain.age + i + 0.5) / grain.fade / 4));
      shares[i] = sine * sine;
    }
    Arrays.fill(shares, rising, length, 1);
    for (int c = 0; c < dealt.length; c++) {
      render(grain, dealt[c], length);
      float[] channel = out.channel(c);
      for (int i = 0; i < length; i++) {
        channel[offset + i] += (piece[i] - channel[offset + i]) * shares[i];
      }
    }
    grain.sines.advance(length);
    grain.age += rising;
  }

  private void render(Grain grain, int[] partials, int length) {
    SineState sines = grain.sines;
    if (grain.waveform == Wavetables.Waveform.SINE) {
      oscillators.render(sines, partials, partials.length, 0, length, piece);
      return;
    }
    Arrays.fill(piece, 0);
    for (int i : partials) {
      tables.add(
          grain.waveform,
          piece,
          0,
          length,
          Wavetables.toFixed(sines.phase[i]),
          sines.increment[i],
          sines.increment[i],
          (float) sines.level[i]);
    }
  }

  public void reset() {
    count = 0;
    endsIn = Long.MAX_VALUE;
  }
}
