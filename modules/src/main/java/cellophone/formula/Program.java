package cellophone.formula;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A formula that is ready to run. Each number, variable and result has a register of its own, and
 * each step works out one register from up to three others. Immutable, so one program serves any
 * number of threads.
 */
public final class Program {
  /** Takes the terms in postfix order. */
  public static final class Builder {
    /** A register that no step has read yet, and how many values it stands for in a mean. */
    private record Operand(int register, long count) {}

    private final List<Operand> operands = new ArrayList<>();
    private final List<Double> registers = new ArrayList<>();
    private final List<Load> loads = new ArrayList<>();
    private final List<Step> steps = new ArrayList<>();

    public void number(double value) {
      operands.add(new Operand(newRegister(value), 1));
    }

    /** Reads a slot, which holds one value or an aggregate of {@code count} values. */
    public void slot(int index, int count) {
      Load load = new Load(index, newRegister(0));
      loads.add(load);
      operands.add(new Operand(load.register, count));
    }

    /** For a mean, each slot among the arguments must hold the sum of its values. */
    public void call(Operator operator, int arguments) {
      int result;
      if (operator.isAggregate()) {
        merge(operator, arguments);
        Operand all = take(1).get(0);
        result =
            operator == Operator.MEAN
                ? step(Operator.DIVIDE, all.register, newRegister((double) all.count))
                : all.register;
      } else {
        result = step(operator, take(arguments).stream().mapToInt(Operand::register).toArray());
      }
      operands.add(new Operand(result, 1));
    }

    /**
     * Makes one argument of an aggregate out of that many slots, each of which holds such an
     * aggregate.
     */
    public void merge(Operator aggregate, int slots) {
      List<Operand> parts = take(slots);
      Operand all = parts.get(0);
      for (Operand part : parts.subList(1, slots)) {
        all = new Operand(step(aggregate, all.register, part.register), all.count + part.count);
      }
      operands.add(all);
    }

    private List<Operand> take(int count) {
      List<Operand> last = operands.subList(operands.size() - count, operands.size());
      List<Operand> taken = List.copyOf(last);
      last.clear();
      return taken;
    }

    private int step(Operator operator, int... arguments) {
      int[] three = Arrays.copyOf(arguments, 3);
      steps.add(new Step(operator, three[0], three[1], three[2], newRegister(0)));
      return registers.size() - 1;
    }

    private int newRegister(double value) {
      registers.add(value);
      return registers.size() - 1;
    }

    public Program build() {
      return new Program(this);
    }
  }

  private record Load(int slot, int register) {}

  /** All but the operator are registers. */
  private record Step(Operator operator, int x, int y, int z, int result) {}

  private static final double DECIBELS_PER_NEPER = 8.685889638065037;

  private final double[] numbers;
  private final Load[] loads;
  private final Step[] steps;
  private final int result;

  private Program(Builder built) {
    numbers = built.registers.stream().mapToDouble(Double::doubleValue).toArray();
    loads = built.loads.toArray(Load[]::new);
    steps = built.steps.toArray(Step[]::new);
    result = built.operands.get(0).register;
  }

  /** What {@link #run} works in. One thread may use it at a time. */
  public double[] newRegisters() {
    return numbers.clone();
  }

  /** The memory that {@link #newRegisters} takes. */
  public long registerBytes() {
    return (long) Double.BYTES * numbers.length;
  }

  /** Returns the result, which may be infinite or NaN. */
  public double run(double[] slots, double[] registers) {
    for (Load load : loads) {
      registers[load.register] = slots[load.slot];
    }
    for (Step step : steps) {
      registers[step.result] =
          apply(step.operator, registers[step.x], registers[step.y], registers[step.z]);
    }
    return registers[result];
  }

  /** The least, the greatest or the sum of some values. For a mean it is the sum. */
  public static double aggregate(Operator operator, double[] values) {
    double result = values[0];
    for (int i = 1; i < values.length; i++) {
      result =
          operator == Operator.MIN
              ? Math.min(result, values[i])
              : operator == Operator.MAX ? Math.max(result, values[i]) : result + values[i];
    }
    return result;
  }

  private static double apply(Operator operator, double x, double y, double z) {
    return switch (operator) {
      case OR -> truth(x != 0 || y != 0);
      case AND -> truth(x != 0 && y != 0);
      case NOT -> truth(x == 0);
      case LESS -> truth(x < y);
      case AT_MOST -> truth(x <= y);
      case GREATER -> truth(x > y);
      case AT_LEAST -> truth(x >= y);
      case EQUAL -> truth(x == y);
      case UNEQUAL -> truth(x != y);
      case ADD, SUM, MEAN -> x + y;
      case SUBTRACT -> x - y;
      case MULTIPLY -> x * y;
      case DIVIDE -> x / y;
      case NEGATE -> -x;
      case POWER -> Transcendentals.pow(x, y);
      case IF -> x != 0 ? y : z;
      case MIN -> Math.min(x, y);
      case MAX -> Math.max(x, y);
      case MOD -> mod(x, y);
      case ABS -> Math.abs(x);
      case FLOOR -> Math.floor(x);
      case CEIL -> Math.ceil(x);
      case ROUND -> x - Math.floor(x) < 0.5 ? Math.floor(x) : Math.ceil(x);
      case CLAMP -> Math.min(Math.max(x, y), z);
      case MIX -> z == 1 ? y : x + (y - x) * z;
      case SQRT -> Math.sqrt(x);
      case EXP -> StrictMath.exp(x);
      case LOG -> StrictMath.log(x);
      case SIN -> Transcendentals.sin(x);
      case COS -> Transcendentals.cos(x);
      case HZ -> 440 * Transcendentals.exp2((x - 69) / 12);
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
        && Arrays.equals(steps, that.steps)
        && Arrays.equals(loads, that.loads)
        && Arrays.equals(numbers, that.numbers);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(numbers);
  }
}
