package cellophone.render;

import cellophone.api.Audio;

/** The peak and the mean level of a render. */
public final class LevelSummary {
  private final long end;
  private float peak;
  private double energy;
  private long samples;

  public LevelSummary(long end) {
    this.end = end;
  }

  public void add(Audio block) {
    int from = (int) Math.max(0, -block.time());
    int to = (int) Math.min(block.length(), end - block.time());
    for (int c = 0; c < block.channels() && from < to; c++) {
      float[] channel = block.channel(c);
      float sum = 0;
      float most = peak;
      for (int i = from; i < to; i++) {
        float size = Math.abs(channel[i]);
        most = size > most ? size : most;
        sum += size * size;
      }
      peak = most;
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
