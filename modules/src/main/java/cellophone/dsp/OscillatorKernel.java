package cellophone.dsp;

import cellophone.api.Setup;
import cellophone.simd.Simd;
import java.util.Arrays;

/** Synthesises each sine with its own oscillator. It suits few partials, and gliding ones. */
public final class OscillatorKernel implements SineKernel {
  /** Each chunk restarts from the double-precision phase, so rounding errors cannot build up. */
  private static final int CHUNK = 512;

  OscillatorKernel() {}

  /** An exercise for {@link Setup#warmUp}. */
  public static Runnable exercise() {
    SineState sines = new SineState(1);
    sines.increment[0] = 0.01;
    sines.level[0] = 1;
    int[] indices = new int[64];
    float[] out = new float[CHUNK];
    OscillatorKernel oscillators = new OscillatorKernel();
    int[] lengths = {1, 7, 40, 100, CHUNK};
    return () -> {
      for (int length : lengths) {
        oscillators.render(sines, indices, indices.length, 0, length, out);
      }
    };
  }

  @Override
  public int chunkLength(int left) {
    return Math.min(left, CHUNK);
  }

  @Override
  public int maxChunkLength() {
    return CHUNK;
  }

  @Override
  public void render(SineState sines, int[] indices, int count, int at, int length, float[] out) {
    Arrays.fill(out, 0, CHUNK, 0);
    double perSample = 1.0 / length;
    for (int n = 0; n < count; n++) {
      int i = indices[n];
      double incrementSlope = sines.incrementSlope[i];
      double firstIncrement = sines.increment[i] + incrementSlope * at;
      double lastIncrement = firstIncrement + incrementSlope * length;
      double level = sines.level[i] + sines.levelSlope[i] * at;
      double firstLevel = level * SineState.antiAliasGain(firstIncrement);
      double lastLevel =
          (level + sines.levelSlope[i] * length) * SineState.antiAliasGain(lastIncrement);
      double phase = sines.phaseAt(i, at);
      if (firstIncrement > 0.5 || lastIncrement > 0.5) {
        // Clamp the glide at the Nyquist frequency, keeping the phase right at its audible end.
        if (firstIncrement > 0.5) {
          firstIncrement = 0.5;
          phase = sines.phaseAt(i, at + length) - 0.5 * (firstIncrement + lastIncrement) * length;
        }
        incrementSlope = (Math.min(lastIncrement, 0.5) - firstIncrement) * perSample;
      }
      if (firstLevel == 0 && lastLevel == 0) {
        continue;
      }
      float slope = (float) ((lastLevel - firstLevel) * perSample);
      if (Simd.ON) {
        VectorSine.add(
            out, length, phase, firstIncrement, incrementSlope, (float) firstLevel, slope);
      } else {
        ScalarSine.add(
            out, length, phase, firstIncrement, incrementSlope, (float) firstLevel, slope);
      }
    }
  }
}
