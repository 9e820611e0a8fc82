package cellophone.measures;

/**
 * Loudness by ITU-R BS.1770, and its range by EBU Tech 3342, from the K-weighted power of each
 * tenth of a second. Gating needs every block, so blocks are kept in histograms.
 */
public final class Loudness {
  /** In LUFS, the loudness of digital silence. No measure is lower. */
  public static final double FLOOR = -120;

  private static final double ABSOLUTE_GATE = -70;
  private static final int BLOCK_STEPS = 4;
  private static final int SHORT_TERM_STEPS = 30;

  private final double[] recent = new double[SHORT_TERM_STEPS];
  private final Histogram blocks = new Histogram();
  private final Histogram shortTerms = new Histogram();
  private long steps;
  private double loudest = FLOOR;

  Loudness() {}

  /** The loudness of a power, summed over the channels. */
  private static double of(double power) {
    return Math.max(FLOOR, -0.691 + 10 * Math.log10(power));
  }

  void add(double power) {
    recent[(int) (steps++ % recent.length)] = power;
    if (steps >= BLOCK_STEPS) {
      blocks.add(meanOfLast(BLOCK_STEPS));
    }
    if (steps >= SHORT_TERM_STEPS) {
      shortTerms.add(meanOfLast(SHORT_TERM_STEPS));
    }
    loudest = Math.max(loudest, shortTerm());
  }

  private double meanOfLast(int count) {
    double sum = 0;
    for (int back = 1; back <= count; back++) {
      sum += recent[Math.floorMod(steps - back, recent.length)];
    }
    return sum / count;
  }

  /** Of the last three seconds, with silence before the start. */
  double shortTerm() {
    return of(meanOfLast(SHORT_TERM_STEPS));
  }

  double loudestShortTerm() {
    return loudest;
  }

  double integrated() {
    return blocks.meanFrom(blocks.gate(10));
  }

  double range() {
    int gate = shortTerms.gate(20);
    return shortTerms.quantileFrom(gate, 0.95) - shortTerms.quantileFrom(gate, 0.10);
  }

  /** The blocks above the absolute gate. The top bin has room for 64 channels at full scale. */
  private static final class Histogram {
    private static final int BINS_PER_LU = 100;

    private final long[] counts = new long[95 * BINS_PER_LU];
    private final double[] powers = new double[counts.length];

    private int bin(double loudness) {
      return (int)
          Math.max(0, Math.min(counts.length - 1, (loudness - ABSOLUTE_GATE) * BINS_PER_LU));
    }

    void add(double power) {
      double loudness = of(power);
      if (loudness > ABSOLUTE_GATE) {
        counts[bin(loudness)]++;
        powers[bin(loudness)] += power;
      }
    }

    /** The first bin that is within so many LU of the mean. */
    int gate(double below) {
      return bin(meanFrom(0) - below);
    }

    private long countFrom(int first) {
      long count = 0;
      for (int i = first; i < counts.length; i++) {
        count += counts[i];
      }
      return count;
    }

    double meanFrom(int first) {
      double power = 0;
      for (int i = first; i < powers.length; i++) {
        power += powers[i];
      }
      return of(power / Math.max(1, countFrom(first)));
    }

    double quantileFrom(int first, double share) {
      long left = Math.round(countFrom(first) * share) - 1;
      for (int i = first; i < counts.length; i++) {
        left -= counts[i];
        if (left < 0 && counts[i] > 0) {
          return of(powers[i] / counts[i]);
        }
      }
      return FLOOR;
    }
  }
}
