package cellophone.render;

import cellophone.api.Audio;

/** Measures the peak and the RMS level of a render, over all its channels. */
public final class LevelSummary {
  private final long end;
  private float peak;
  private double energy;
  private long samples;

  /** Only the samples from 0 up to {@code end} count. */
  LevelSummary(long end) {
    this.end = end;
  }

  void add(Audio block) {
    int from = (int) Math.max(0, -block.time());
    int to = (int) Math.min(block.length(), end - block.time());
    for (int c = 0; c < block.channels() && from < to; c++) {
      float[] channel = block.channel(c);
      float sum = 0;
      float largest = peak;
      for (int i = from; i < to; i++) {
        float magnitude = Math.abs(channel[i]);
        largest = magnitude > largest ? magnitude : largest;
        sum += magnitude * magnitude;
      }
      peak = largest;
      energy += sum;
      samples += to - from;
    }
  }

  @Override
  public String toString() {
    return peak == 0
        ? "silent"
        : "peak %.1f dB, RMS %.1f dB"
            .formatted(20 * Math.log10(peak), 10 * Math.log10(energy / samples));
  }
}
