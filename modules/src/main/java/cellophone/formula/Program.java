package cellophone.formula;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A formula that is ready to run: steps on a stack, which read their variables from an array of
 * slots. Immutable, so one program serves any number of threads.
 */
public final class Program {
  /** A call if it has an operator; else it pushes that slot, or the number if the index is -1. */
  private record Step(@Nullable Operator operator, int index, double number) {}

  /** Takes the steps in postfix order. */
  public static final class Builder {
    private final List<Step> steps = new ArrayList<>();

    /** For each result on the stack, how many values it stands for in a mean. */
    private final List<Long> counts = new ArrayList<>();

    private int stackSize;

    public void number(double value) {
      push(new Step(null, -1, value), 1);
    }

    /** Reads a slot, which holds one value or an aggregate of {@code count} values. */
    public void slot(int index, int count) {
      push(new Step(null, index, 0), count);
    }

    /** For a mean, each slot among the arguments must hold the sum of its values. */
    public void call(Operator operator, int arguments) {
      long values = take(arguments);
      push(new Step(operator, arguments, (double) values), 1);
    }

    /**
     * Makes one argument of an aggregate out of that many slots, each of which holds such an
     * aggregate.
     */
    public void merge(Operator aggregate, int slots) {
      if (slots > 1) {
        long values = take(slots);
        push(new Step(aggregate == Operator.MEAN ? Operator.SUM : aggregate, slots, 0), values);
      }
    }

    /** Removes that many results, and returns how many values they stand for. */
    private long take(int results) {
      List<Long> taken = counts.subList(counts.size() - results, counts.size());
      long values = taken.stream().mapToLong(Long::longValue).sum();
      taken.clear();
      return values;
    }

    private void push(Step step, long count) {
      steps.add(step);
      counts.add(count);
      stackSize = Math.max(stackSize, counts.size());
    }

    public Program build() {
      return new Program(steps, stackSize);
    }
  }

  private static final double DECIBELS_PER_NEPER = 8.685889638065037;

  // The fields of the steps. Hundreds of formulas fit a core's cache only as arrays.
  private final @Nullable Operator[] operators;
  private final int[] indices;
  private final double[] numbers;
  private final int stackSize;

  private Program(List<Step> steps, int stackSize) {
    operators = new Operator[steps.size()];
    Arrays.setAll(operators, i -> steps.get(i).operator);
    indices = steps.stream().mapToInt(Step::index).toArray();
    numbers = steps.stream().mapToDouble(Step::number).toArray();
    this.stackSize = stackSize;
  }

  /** The least length of the stack that {@link #run} needs. */
  public int stackSize() {
    return stackSize;
  }

  /** Returns the result, which may be infinite or NaN. */
  public double run(double[] slots, double[] stack) {
    int size = 0;
    for (int i = 0; i < operators.length; i++) {
      Operator operator = operators[i];
      if (operator == null) {
        stack[size++] = indices[i] < 0 ? numbers[i] : slots[indices[i]];
      } else {
        int first = size - indices[i];
        stack[first] = apply(operator, stack, first, size, numbers[i]);
        size = first + 1;
      }
    }
    return stack[0];
  }

  /** The least, the greatest or the sum of some values. For a mean it is the sum. */
  public static double aggregate(Operator operator, double[] values, int from, int to) {
    double result = values[from];
    for (int i = from + 1; i < to; i++) {
      result =
          operator == Operator.MIN
              ? Math.min(result, values[i])
              : operator == Operator.MAX ? Math.max(result, values[i]) : result + values[i];
    }
    return result;
  }

  private static double apply(Operator operator, double[] stack, int from, int to, double count) {
    double x = stack[from];
    double last = stack[to - 1];
    return switch (operator) {
      case OR -> truth(x != 0 || last != 0);
      case AND -> truth(x != 0 && last != 0);
      case NOT -> truth(x == 0);
      case LESS -> truth(x < last);
      case AT_MOST -> truth(x <= last);
      case GREATER -> truth(x > last);
      case AT_LEAST -> truth(x >= last);
      case EQUAL -> truth(x == last);
      case UNEQUAL -> truth(x != last);
      case ADD -> x + last;
      case SUBTRACT -> x - last;
      case MULTIPLY -> x * last;
      case DIVIDE -> x / last;
      case NEGATE -> -x;
      case POWER -> Transcendentals.pow(x, last);
      case IF -> x != 0 ? stack[from + 1] : last;
      case MIN, MAX, SUM -> aggregate(operator, stack, from, to);
      case MEAN -> aggregate(operator, stack, from, to) / count;
      case MOD -> mod(x, last);
      case ABS -> Math.abs(x);
      case FLOOR -> Math.floor(x);
      case CEIL -> Math.ceil(x);
      case ROUND -> x - Math.floor(x) < 0.5 ? Math.floor(x) : Math.ceil(x);
      case CLAMP -> Math.min(Math.max(x, stack[from + 1]), last);
      case MIX -> last == 1 ? stack[from + 1] : x + (stack[from + 1] - x) * last;
      case SQRT -> Math.sqrt(x);
      case EXP -> StrictMath.exp(x);
      case LOG -> StrictMath.log(x);
      case SIN -> Transcendentals.sin(x);
      case COS -> Transcendentals.cos(x);
      case HZ -> 440 * Transcendentals.pow(2, (x - 69) / 12);
      case PITCH -> 69 + 12 * (StrictMath.log(x / 440) / Transcendentals.LN_2);
      case AMP -> Transcendentals.pow(10, x / 20);
      case DB -> DECIBELS_PER_NEPER * StrictMath.log(x);
    };
  }

  private static double truth(boolean holds) {
    return holds ? 1 : 0;
  }

  /** The remainder has the sign of the divisor, so that a value below 0 wraps round. */
  private static double mod(double x, double divisor) {
    double remainder = x % divisor;
    return remainder != 0 && (remainder < 0) != (divisor < 0)
        ? remainder + divisor
        : remainder + 0.0;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Program that
        && Arrays.equals(operators, that.operators)
        && Arrays.equals(indices, that.indices)
        && Arrays.equals(numbers, that.numbers);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(numbers);
  }
}
