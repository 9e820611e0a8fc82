package cellophone.measures;

/**
 * The sound at one moment. Times are in seconds.
 *
 * @param time since the meter began
 * @param loudness in LUFS, of the last three seconds; at least {@link Loudness#FLOOR}
 * @param brightness in Hz, the spectrum's centroid over about the last second; 0 in silence
 * @param changeOverSeconds in dB, how much the last few seconds differ from each other
 * @param changeOverMinutes the same for stretches of 20 s within the last few minutes
 * @param silentFor how long no sample has been above -80 dB
 * @param unchangedFor how long it has sounded without a change that can be heard
 */
public record Reading(
    double time,
    double loudness,
    double brightness,
    double changeOverSeconds,
    double changeOverMinutes,
    double silentFor,
    double unchangedFor) {
  /** Before there has been any sound. */
  public static final Reading NONE = new Reading(0, Loudness.FLOOR, 0, 0, 0, 0, 0);
}
