package cellophone.engine;

import cellophone.api.Beats;
import cellophone.api.Tempo;
import org.jspecify.annotations.Nullable;

/** How far a live number's ramp has got. Its length is in samples, or else in beats. */
final class Ramp {
  /** The sample of the last command, whether or not that ramps. */
  long start = -1;

  /** 0 while there is no ramp. For one in beats it is only an estimate. */
  long samples;

  /** 0 unless the length is in beats. */
  double beats;

  /** The {@linkplain Tempo#elapsedAt elapsed beats} at the start. */
  double startBeat;

  void begin(long now, long length, @Nullable Beats over, Tempo tempo) {
    start = now;
    samples = length;
    beats = over == null || length == 0 ? 0 : tempo.beatsIn(over);
    startBeat = over == null ? 0 : tempo.elapsedAt(now);
  }

  void copy(Ramp other) {
    start = other.start;
    samples = other.samples;
    beats = other.beats;
    startBeat = other.startBeat;
  }

  void stop() {
    samples = 0;
    beats = 0;
  }

  boolean isRunning() {
    return samples > 0;
  }

  /** 1 or more once it is over. */
  double share(long time, Tempo tempo) {
    return beats > 0
        ? (tempo.elapsedAt(time) - startBeat) / beats
        : (double) (time - start) / samples;
  }

  /** The sample at which it is over, if the tempo stays. */
  long end(Tempo tempo) {
    return beats > 0 ? tempo.sampleAtElapsed(startBeat + beats) : start + samples;
  }
}
