package cellophone.link;

/**
 * Where a session's beats lie on its shared clock.
 *
 * @param period the microseconds of a beat
 * @param originBeat in millionths of a beat
 * @param originTime when that beat was, in microseconds of the shared clock
 */
record Timeline(long period, long originBeat, long originTime) {
  /** How far a change of tempo may move the beat, through rounding and its sender's latency. */
  private static final double CONTINUITY_BEATS = 0.02;

  double bpm() {
    return 60e6 / (double) period;
  }

  double beatAt(double sharedMicros) {
    return (double) originBeat * 1e-6 + (sharedMicros - (double) originTime) / (double) period;
  }

  /** Whether it is the other one, or what a change of tempo would make of that. */
  boolean continues(Timeline before) {
    return equals(before)
        || (originBeat > before.originBeat
            && originTime > before.originTime
            && Math.abs(before.beatAt((double) originTime) - (double) originBeat * 1e-6)
                < CONTINUITY_BEATS);
  }
}
