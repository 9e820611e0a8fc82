package cellophone.api;

import java.util.Arrays;

/**
 * The sine components of a sound. The arrays are the frame's own, with one entry for each partial.
 */
public final class Partials extends Frame {
  private final double[] frequencies;
  private final double[] amplitudes;
  private final double[] phases;

  Partials(int size) {
    frequencies = new double[size];
    amplitudes = new double[size];
    phases = new double[size];
  }

  public int size() {
    return frequencies.length;
  }

  /** In hertz. */
  public double[] frequencies() {
    return frequencies;
  }

  /** Linear, and may be negative. */
  public double[] amplitudes() {
    return amplitudes;
  }

  /** In radians, added to each sine's running phase. They stay 0 unless written. */
  public double[] phases() {
    return phases;
  }

  @Override
  public void clear() {
    Arrays.fill(frequencies, 0);
    Arrays.fill(amplitudes, 0);
    Arrays.fill(phases, 0);
  }

  @Override
  public void copy(Frame source) {
    Partials partials = (Partials) source;
    System.arraycopy(partials.frequencies, 0, frequencies, 0, size());
    System.arraycopy(partials.amplitudes, 0, amplitudes, 0, size());
    System.arraycopy(partials.phases, 0, phases, 0, size());
  }
}
