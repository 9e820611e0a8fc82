package cellophone.engine;

import cellophone.api.Audio;
import cellophone.api.Shape;
import cellophone.api.Tick;
import cellophone.dsp.Samples;
import java.util.Arrays;

/** The sum of some voices over one tick. A channel that none of them uses costs nothing. */
final class Submix {
  /** Where each voice is rendered before it is added. */
  private final Audio voiceBuffer;

  private final Audio sum;
  private final boolean[] used;
  private int voices;

  Submix(Shape<Audio> voice, Shape<Audio> sum) {
    voiceBuffer = voice.newFrame();
    this.sum = sum.newFrame();
    used = new boolean[sum.channels()];
  }

  void clear() {
    if (voices > 0) {
      Arrays.fill(used, false);
      voices = 0;
    }
  }

  /** Renders a busy voice, and adds it. */
  void add(Voice voice, Tick tick, Voice.Envelope envelope, boolean retrigger, long take) {
    voices++;
    voice.render(voiceBuffer, tick, envelope, retrigger, take);
    voice.mix(this, tick);
  }

  /** Adds a range of {@link #voiceBuffer} to the channels that a note's number gives it. */
  void addRange(long note, int start, int end, Tick tick) {
    for (int c = 0; start < end && c < voiceBuffer.channels(); c++) {
      int to = (int) ((note * voiceBuffer.channels() + c) % used.length);
      if (!used[to]) {
        used[to] = true;
        Arrays.fill(sum.channel(to), tick.offset(), tick.offset() + tick.length(), 0);
      }
      Samples.add(voiceBuffer.channel(c), sum.channel(to), start, end);
    }
  }

  /** Adds the sum to the block, and returns how many voices are in it. */
  int addTo(Audio block, Tick tick) {
    for (int c = 0; voices > 0 && c < used.length; c++) {
      if (used[c]) {
        Samples.add(sum.channel(c), block.channel(c), tick.offset(), tick.offset() + tick.length());
      }
    }
    return voices;
  }
}
