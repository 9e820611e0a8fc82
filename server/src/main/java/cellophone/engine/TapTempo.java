package cellophone.engine;

import cellophone.api.LongState;
import cellophone.api.Setup;
import cellophone.patch.TempoModule;
import java.util.function.Supplier;

/** Finds a tempo from the times of the last few taps. */
final class TapTempo {
  private static final int KEPT = 8;

  /** A gap that differs from the one before by more than this factor starts a new tempo. */
  private static final double TOLERANCE = 1.4;

  private final int sampleRate;
  private final Supplier<long[]> times;
  private final LongState count;

  TapTempo(Setup setup) {
    sampleRate = setup.sampleRate();
    times = setup.state("taps", long[].class, KEPT);
    count = setup.longState("tap-count");
  }

  /** Returns the beats a minute, or NaN if this tap says nothing of them yet. */
  double tap(long now) {
    long[] kept = times.get();
    int known = (int) count.get();
    double last = known == 0 ? 0 : bpm(now - kept[0], 1);
    if (last > TempoModule.BPM.max()) {
      // A switch has bounced, or two clients have passed on the same tap.
      return Double.NaN;
    }
    double ratio = known < 2 ? 1 : last / bpm(kept[0] - kept[1], 1);
    // After a pause or a missed tap, one gap alone is no reason to change the tempo.
    known = last < TempoModule.BPM.min() || Math.max(ratio, 1 / ratio) > TOLERANCE ? 0 : known;
    System.arraycopy(kept, 0, kept, 1, KEPT - 1);
    kept[0] = now;
    int gaps = Math.min(known, KEPT - 1);
    count.set(gaps + 1L);
    return gaps == 0 ? Double.NaN : Math.rint(100 * bpm(now - kept[gaps], gaps)) / 100;
  }

  private double bpm(long samples, int beats) {
    return 60.0 * sampleRate * beats / samples;
  }
}
