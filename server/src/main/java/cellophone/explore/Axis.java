package cellophone.explore;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.function.DoubleUnaryOperator;

/** The values that one thing can take, laid out on positions from 0 up to 1. */
interface Axis {
  Value at(double position);

  /** The number of values, each on an equal share of the positions; else {@link #MANY}. */
  long size();

  /**
   * Whether takes at neighbouring positions are alike, which those of a list or of seeds are not.
   */
  boolean isOrdered();

  long MANY = Long.MAX_VALUE;

  /**
   * One value.
   *
   * @param text as {@code --set} takes it
   * @param plain the number, if that alone means the same; else the text
   */
  record Value(String text, Object plain) {
    static Value of(String text) {
      // Only a number's own spelling becomes one, since 010 or 1e3 may be a name or a rule.
      return text.matches("0|-?[1-9]\\d{0,17}")
          ? new Value(text, Long.valueOf(text))
          : text.matches("-?(0|[1-9]\\d{0,6})\\.\\d{0,7}[1-9]")
              ? new Value(text, Double.valueOf(text))
              : new Value(text, text);
    }
  }

  /** A list. */
  record Choices(List<String> texts) implements Axis {
    @Override
    public Value at(double position) {
      return Value.of(texts.get((int) (position * texts.size())));
    }

    @Override
    public long size() {
      return texts.size();
    }

    @Override
    public boolean isOrdered() {
      return false;
    }
  }

  /** The whole numbers from the first on. */
  record Wholes(long first, long size, boolean isOrdered) implements Axis {
    @Override
    public Value at(double position) {
      return Value.of(Long.toString(first + Math.min(size - 1, (long) (position * size))));
    }
  }

  /**
   * A range of numbers on a curve. Each is rounded to a thousandth of the way or less, so that it
   * is short enough to type.
   *
   * @param unit is written after the number
   * @param isBareUnit whether the number means the same without that
   */
  record Span(DoubleUnaryOperator curve, boolean isWhole, String unit, boolean isBareUnit)
      implements Axis {
    private static final double FINEST = 1e-3;

    @Override
    public Value at(double position) {
      double exact = curve.applyAsDouble(position);
      double step =
          Math.abs(curve.applyAsDouble(position + (position < 0.5 ? FINEST : -FINEST)) - exact);
      int decimals = isWhole ? 0 : step > 0 ? (int) -Math.floor(StrictMath.log10(step)) : 12;
      BigDecimal rounded =
          BigDecimal.valueOf(exact)
              .setScale(decimals, RoundingMode.HALF_UP)
              .max(BigDecimal.valueOf(curve.applyAsDouble(0)))
              .min(BigDecimal.valueOf(curve.applyAsDouble(1)));
      String number = rounded.stripTrailingZeros().toPlainString();
      return new Value(number + unit, isBareUnit ? Value.of(number).plain() : number + unit);
    }

    @Override
    public long size() {
      return MANY;
    }

    @Override
    public boolean isOrdered() {
      return true;
    }
  }
}
