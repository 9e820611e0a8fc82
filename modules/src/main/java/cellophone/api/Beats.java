package cellophone.api;

/**
 * A time or a rate that follows the tempo: {@code 1/4 beat}, {@code 8 bars}, {@code 2/beat}. Either
 * form suits either kind of number, so a rate of {@code 8 bars} is once in that time.
 */
public record Beats(double amount, Form form) implements Period {

  /** The denominators that are written as fractions, which covers the usual tuplets. */
  private static final int LARGEST_DENOMINATOR = 128;

  /** What the amount counts. The order is stored in snapshots. */
  public enum Form {
    BEATS,
    BARS,
    PER_BEAT,
    PER_BAR;

    public boolean inBars() {
      return this == BARS || this == PER_BAR;
    }

    public boolean isRate() {
      return this == PER_BEAT || this == PER_BAR;
    }

    /** An amount in this form as seconds, or as a number a second, whichever the unit takes. */
    public double toUnit(double amount, Unit unit, Tempo tempo) {
      double seconds = seconds(tempo);
      if (unit == Unit.SECONDS) {
        return isRate() ? seconds / amount : seconds * amount;
      }
      return isRate() ? amount / seconds : 1 / (seconds * amount);
    }

    /** The inverse of {@link #toUnit}. */
    public double fromUnit(double value, Unit unit, Tempo tempo) {
      double periods = (unit == Unit.SECONDS ? value : 1 / value) / seconds(tempo);
      return isRate() ? 1 / periods : periods;
    }

    private double seconds(Tempo tempo) {
      return (inBars() ? tempo.beatsPerBar() : 1) * 60 / tempo.bpm();
    }
  }

  /** As seconds, or as a number a second, whichever the unit takes. */
  public double in(Unit unit, Tempo tempo) {
    return form.toUnit(amount, unit, tempo);
  }

  @Override
  public double length() {
    return form.isRate() ? 1 / amount : amount;
  }

  @Override
  public boolean inBars() {
    return form.inBars();
  }

  /** As a patch writes it. */
  @Override
  public String toString() {
    String unit = inBars() ? "bar" : "beat";
    return form.isRate()
        ? NumberType.format(amount) + "/" + unit
        : fraction() + " " + unit + (amount > 0 && amount <= 1 ? "" : "s");
  }

  private String fraction() {
    boolean isPlain = amount > 1 && amount * 4 == Math.rint(amount * 4);
    for (int under = 2;
        !isPlain && amount != Math.rint(amount) && under <= LARGEST_DENOMINATOR;
        under++) {
      if (Math.rint(amount * under) / under == amount) {
        return Math.round(amount * under) + "/" + under;
      }
    }
    return NumberType.format(amount);
  }
}
