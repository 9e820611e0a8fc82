package cellophone.engine;

import cellophone.api.Audio;
import cellophone.api.In;
import cellophone.api.Shape;
import cellophone.dsp.Samples;
import java.util.Arrays;
import java.util.List;

/** An audio input, which sums its sources. When a rebuild changes them, it crossfades. */
final class AudioInlet implements In<Audio> {
  /** The sources of an input during a crossfade. */
  record Sources(
      List<AudioOutlet> steady, List<AudioOutlet> fadingIn, List<AudioOutlet> fadingOut) {
    static Sources change(List<AudioOutlet> before, List<AudioOutlet> after) {
      return new Sources(
          after.stream().filter(before::contains).toList(),
          after.stream().filter(each -> !before.contains(each)).toList(),
          before.stream().filter(each -> !after.contains(each)).toList());
    }
  }

  private final Shape<Audio> shape;
  private final Audio sum;
  private final int fadeSamples;
  private Sources sources = Sources.change(List.of(), List.of());
  private long fadeStart;
  private Audio frame;

  /** Whether the frame is that of a single steady source, which is read without a copy. */
  private boolean direct;

  AudioInlet(Shape<Audio> shape, int fadeSamples) {
    this.shape = shape;
    this.fadeSamples = fadeSamples;
    sum = shape.newFrame();
    frame = sum;
  }

  @Override
  public Shape<Audio> shape() {
    return shape;
  }

  @Override
  public Audio frame() {
    return frame;
  }

  @Override
  public boolean fresh() {
    return true;
  }

  void connect(Sources next, long now) {
    sources = next;
    fadeStart = now;
    direct = next.steady.size() == 1 && next.fadingIn.isEmpty() && next.fadingOut.isEmpty();
    frame = direct ? next.steady.get(0).frame() : sum;
  }

  /** Sums the sources over part of the block. */
  void gather(long now, int offset, int length) {
    if (direct) {
      return;
    }
    for (int c = 0; c < sum.channels(); c++) {
      Arrays.fill(sum.channel(c), offset, offset + length, 0);
    }
    float faded = (float) (now - fadeStart) / fadeSamples;
    addSteady(sources.steady, offset, offset + length);
    addFading(sources.fadingIn, offset, length, faded, 1f / fadeSamples);
    addFading(sources.fadingOut, offset, length, 1 - faded, -1f / fadeSamples);
  }

  /** Four at a time, which is quicker and gives the same bits as one by one. */
  private void addSteady(List<AudioOutlet> outlets, int start, int end) {
    for (int c = 0; c < sum.channels(); c++) {
      float[] to = sum.channel(c);
      int n = 0;
      for (; n + 4 <= outlets.size(); n += 4) {
        float[] first = channel(outlets.get(n), c);
        float[] second = channel(outlets.get(n + 1), c);
        float[] third = channel(outlets.get(n + 2), c);
        float[] fourth = channel(outlets.get(n + 3), c);
        for (int i = start; i < end; i++) {
          to[i] = to[i] + first[i] + second[i] + third[i] + fourth[i];
        }
      }
      for (; n < outlets.size(); n++) {
        Samples.add(channel(outlets.get(n), c), to, start, end);
      }
    }
  }

  /** A source with fewer channels is repeated across the input's. */
  private static float[] channel(AudioOutlet outlet, int index) {
    Audio block = outlet.frame();
    return block.channel(index < block.channels() ? index : index % block.channels());
  }

  /**
   * Adds sources at a gain that starts at {@code share} and changes by {@code step} each sample.
   */
  private void addFading(
      List<AudioOutlet> outlets, int offset, int length, float share, float step) {
    for (int n = 0; n < outlets.size(); n++) {
      for (int c = 0; c < sum.channels(); c++) {
        float[] from = channel(outlets.get(n), c);
        float[] to = sum.channel(c);
        for (int i = 0; i < length; i++) {
          // Approximates a quarter sine, for an equal-power crossfade.
          float x = Math.max(0, Math.min(1, share + step * i));
          to[offset + i] += from[offset + i] * x * (1.5f - 0.5f * x * x);
        }
      }
    }
  }
}
