package cellophone.dsp;

import cellophone.api.Setup;
import cellophone.simd.Simd;
import java.util.Arrays;

/** An oscillator for each sine: for few partials, or gliding ones. */
public final class OscillatorKernel implements SineKernel {
  /** Each piece starts afresh from the phase in doubles, so rounding cannot build up. */
  private static final int PIECE = 512;

  OscillatorKernel() {}

  /** Work for {@link Setup#warmUp}. */
  public static Runnable exercise() {
    SineState sines = new SineState(1);
    sines.increment[0] = 0.01;
    sines.level[0] = 1;
    int[] listed = new int[64];
    float[] out = new float[PIECE];
    OscillatorKernel oscillators = new OscillatorKernel();
    int[] lengths = {1, 7, 40, 100, PIECE};
    return () -> {
      for (int length : lengths) {
        oscillators.render(sines, listed, listed.length, 0, length, out);
      }
    };
  }

  @Override
  public int chunkLength(int left) {
    return Math.min(left, PIECE);
  }

  @Override
  public int maxChunkLength() {
    return PIECE;
  }

  @Override
  public void render(SineState sines, int[] listed, int count, int at, int length, float[] out) {
    Arrays.fill(out, 0, PIECE, 0);
    double perSample = 1.0 / length;
    for (int n = 0; n < count; n++) {
      int i = listed[n];
      double bend = sines.incrementSlope[i];
      double first = sines.increment[i] + bend * at;
      double last = first + bend * length;
      double level = sines.level[i] + sines.levelSlope[i] * at;
      double from = level * SineState.antiAliasGain(first);
      double to = (level + sines.levelSlope[i] * length) * SineState.antiAliasGain(last);
      double phase = sines.phaseAt(i, at);
      if (first > 0.5 || last > 0.5) {
        // Stop at half the sample rate, keeping the phase right at the end that can be heard.
        if (first > 0.5) {
          first = 0.5;
          phase = sines.phaseAt(i, at + length) - 0.5 * (first + last) * length;
        }
        bend = (Math.min(last, 0.5) - first) * perSample;
      }
      if (from == 0 && to == 0) {
        continue;
      }
      float slope = (float) ((to - from) * perSample);
      if (Simd.ON) {
        VectorSine.add(out, length, phase, first, bend, (float) from, slope);
      } else {
        ScalarSine.add(out, length, phase, first, bend, (float) from, slope);
      }
    }
  }
}
