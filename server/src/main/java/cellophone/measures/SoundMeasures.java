package cellophone.measures;

/**
 * A whole stretch of sound, with the words of {@link Reading}. Times are in seconds, and no level
 * is below {@link Loudness#FLOOR}.
 *
 * @param peak in dB, of the highest sample
 * @param truePeak in dB, also between the samples
 * @param rms in dB, over all channels
 * @param loudness in LUFS, gated; the floor if no block is above -70
 * @param range in LU, from the soft passages to the loud ones
 * @param loudest in LUFS, of the loudest three seconds
 * @param silentShare from 0 to 1
 * @param brightness the mean while it sounds
 * @param changeOverSeconds the mean; 0 for less than 2 s
 * @param lateChange the same without the first 12 s, if it is longer
 * @param changeOverMinutes the mean; 0 for less than 40 s
 */
public record SoundMeasures(
    double seconds,
    double peak,
    double truePeak,
    double rms,
    double loudness,
    double range,
    double loudest,
    double silentShare,
    double longestSilence,
    double brightness,
    double changeOverSeconds,
    double lateChange,
    double changeOverMinutes,
    double longestUnchanged) {

  /** Leaves out what the sound is too short or too quiet for. */
  @Override
  public String toString() {
    if (peak == Loudness.FLOOR) {
      return "silent";
    }
    StringBuilder text = new StringBuilder("peak %.1f dB, RMS %.1f dB".formatted(peak, rms));
    text.append(", true peak %.1f dB".formatted(truePeak));
    if (loudness > Loudness.FLOOR) {
      text.append(", %.1f LUFS".formatted(loudness));
      text.append(seconds > 3 ? ", range %.1f LU".formatted(range) : "");
      text.append(", brightness %.0f Hz".formatted(brightness));
      text.append(seconds >= 2 ? ", change %.1f dB over seconds".formatted(changeOverSeconds) : "");
      text.append(seconds >= 60 ? " and %.1f dB over minutes".formatted(changeOverMinutes) : "");
    }
    text.append(longestSilence >= 1 ? ", silent for up to %.0f s".formatted(longestSilence) : "");
    text.append(
        longestUnchanged >= 30 ? ", unchanged for up to %.0f s".formatted(longestUnchanged) : "");
    return text.toString();
  }
}
