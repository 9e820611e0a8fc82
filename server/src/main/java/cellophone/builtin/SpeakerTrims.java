package cellophone.builtin;

import cellophone.api.Audio;
import cellophone.api.Setup;
import cellophone.api.Speaker;
import cellophone.api.Tick;
import cellophone.dsp.OutputGain;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Applies the gain and the delay that the patch gives each speaker. */
final class SpeakerTrims {
  private final float[] gains;
  private final int[] delays;

  /** Each speaker's delay line: the delayed samples, followed by room for one block. */
  private final Supplier<float[][]> delayLines;

  SpeakerTrims(Setup setup) {
    List<Speaker> speakers = setup.speakers();
    gains = new float[speakers.size()];
    delays =
        speakers.stream()
            .mapToInt(each -> (int) Math.round(each.delay() * setup.sampleRate()))
            .toArray();
    for (int c = 0; c < gains.length; c++) {
      gains[c] = (float) OutputGain.toLinear(speakers.get(c).gain());
    }
    int block = setup.blockSize();
    delayLines =
        setup.scratch(
            IntStream.of(delays).mapToLong(delay -> 4L * (delay + block)).sum(),
            () ->
                IntStream.of(delays)
                    .mapToObj(delay -> new float[delay + block])
                    .toArray(float[][]::new));
  }

  void apply(Audio block, Tick tick) {
    for (int c = 0; c < gains.length; c++) {
      if (gains[c] != 1 || delays[c] > 0) {
        float[] samples = block.channel(c);
        float[] line = delayLines.get()[c];
        System.arraycopy(samples, tick.offset(), line, delays[c], tick.length());
        for (int i = 0; i < tick.length(); i++) {
          samples[tick.offset() + i] = line[i] * gains[c];
        }
        System.arraycopy(line, tick.length(), line, 0, delays[c]);
      }
    }
  }

  void reset() {
    for (float[] line : delayLines.get()) {
      Arrays.fill(line, 0);
    }
  }
}
