package cellophone.builtin;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Mixes a surround file onto fewer speakers. The levels are those of ITU-R BS.775, except that the
 * LFE channel is kept: in an installation's file it is often just a fourth speaker's sound.
 */
final class FoldDown {
  private static final double HALF_POWER = Math.sqrt(0.5);

  /** The speakers that 2 to 8 channels are taken for. */
  private static final List<String> TARGETS =
      List.of(
          "FL FR",
          "FL FR FC",
          "FL FR BL BR",
          "FL FR FC BL BR",
          "FL FR FC LFE BL BR",
          "FL FR FC LFE BC SL SR",
          "FL FR FC LFE BL BR SL SR");

  /** A missing speaker's sound goes to each of these, at that gain. */
  private record Substitute(double gain, List<String> speakers) {
    Substitute(double gain, String... speakers) {
      this(gain, List.of(speakers));
    }
  }

  private static final Map<String, String> SIDE_AND_BACK =
      Map.of("SL", "BL", "BL", "SL", "SR", "BR", "BR", "SR");

  private FoldDown() {}

  /**
   * Whether dealing the channels round the targets in turn would misplace any. It does not on one
   * speaker, nor if left and right pairs go to two.
   */
  static boolean isNeeded(List<String> speakers, int targets) {
    boolean pairs =
        IntStream.range(0, speakers.size())
            .allMatch(c -> speakers.get(c).matches(c % 2 == 0 ? ".*LC?" : ".*RC?"));
    return targets > 1 && targets < speakers.size() && !(pairs && targets == 2);
  }

  /** The speakers that the targets are taken for. */
  static List<String> targets(int count) {
    return List.of(TARGETS.get(Math.min(count - 2, TARGETS.size() - 1)).split(" ", -1));
  }

  /** The gains, as {@code [channel][target]}. */
  static float[][] matrix(List<String> speakers, int count) {
    float[][] gains = new float[speakers.size()][count];
    for (int c = 0; c < gains.length; c++) {
      send(speakers.get(c), 1, targets(count), gains[c]);
    }
    return gains;
  }

  private static void send(String speaker, double gain, List<String> targets, float[] gains) {
    int target =
        targets.indexOf(
            targets.contains(speaker) ? speaker : SIDE_AND_BACK.getOrDefault(speaker, ""));
    if (target >= 0) {
      gains[target] += (float) gain;
      return;
    }
    Substitute substitute = substitute(speaker);
    substitute.speakers.forEach(each -> send(each, gain * substitute.gain, targets, gains));
  }

  private static Substitute substitute(String speaker) {
    return switch (speaker) {
      case "FLC" -> new Substitute(1, "FL");
      case "FRC" -> new Substitute(1, "FR");
      case "BL", "SL" -> new Substitute(HALF_POWER, "FL");
      case "BR", "SR" -> new Substitute(HALF_POWER, "FR");
      case "BC" -> new Substitute(HALF_POWER, "BL", "BR");
      case "LFE" -> new Substitute(0.5, "FL", "FR");
      case "TFL", "TFC", "TFR", "TBL", "TBC", "TBR" ->
          new Substitute(HALF_POWER, speaker.substring(1));
      case "TC" -> new Substitute(HALF_POWER, "FC");
      default -> new Substitute(HALF_POWER, "FL", "FR");
    };
  }
}
