package cellophone.dsp;

import cellophone.api.Speaker;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;

/** Distance-based amplitude panning, after Lossius, Baltazar and de la Hogue. */
public final class SpeakerPanner {
  private final List<Speaker> speakers;
  private final DoubleSummaryStatistics xs;
  private final DoubleSummaryStatistics ys;
  private final double[] gains;

  /** Without speakers, so many channels stand in a row. */
  public SpeakerPanner(List<Speaker> given, int channels) {
    speakers =
        given.isEmpty()
            ? IntStream.range(0, channels).mapToObj(c -> new Speaker(c, 0, 0, 0)).toList()
            : given;
    xs = speakers.stream().mapToDouble(Speaker::x).summaryStatistics();
    ys = speakers.stream().mapToDouble(Speaker::y).summaryStatistics();
    gains = new double[speakers.size()];
  }

  public int speakers() {
    return gains.length;
  }

  /**
   * The gain of each speaker, with a power of 1 in all. The array is used again by the next call.
   *
   * @param x from 0 at the speaker with the least x to 1 at that with the most; y likewise
   * @param spread 0 is a point, and 1 all speakers alike
   * @param rolloff how many decibels less a speaker gets at twice the distance
   */
  public double[] gains(double x, double y, double spread, double rolloff) {
    double width = xs.getMax() - xs.getMin();
    double depth = ys.getMax() - ys.getMin();
    double blur = spread / (1.000001 - spread) * Math.max(width, depth) / 2;
    double power = 0;
    for (int c = 0; c < gains.length; c++) {
      double dx = xs.getMin() + x * width - speakers.get(c).x();
      double dy = ys.getMin() + y * depth - speakers.get(c).y();
      double doublings = ExactMath.log2(dx * dx + dy * dy + blur * blur + 1e-12) / 2;
      gains[c] = ExactMath.exp2(-doublings * rolloff * ExactMath.LOG2_10 / 20);
      power += gains[c] * gains[c];
    }
    for (int c = 0; c < gains.length; c++) {
      gains[c] /= Math.sqrt(power);
    }
    return gains;
  }
}
