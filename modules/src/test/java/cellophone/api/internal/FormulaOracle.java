package cellophone.api.internal;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;

/**
 * Grows random formulas from the leaves up, with Java's own arithmetic for their values. It writes
 * only the brackets that precedence needs, and parses nothing.
 */
final class FormulaOracle {
  /** The higher the level, the more tightly the outermost operator binds. */
  record Written(String text, double value, int level) {
    String atLeast(int needed) {
      return level >= needed ? text : "(" + text + ")";
    }
  }

  private record Infix(String symbol, int level, DoubleBinaryOperator function) {}

  private record Unary(String name, DoubleUnaryOperator function) {}

  private static final int COMPARISON = 3;
  private static final int SIGN = 6;
  private static final int ATOM = 8;
  private static final List<Infix> INFIXES =
      List.of(
          new Infix("or", 0, (a, b) -> a == 0 && b == 0 ? 0 : 1),
          new Infix("and", 1, (a, b) -> a == 0 || b == 0 ? 0 : 1),
          new Infix("<", COMPARISON, (a, b) -> a < b ? 1 : 0),
          new Infix("<=", COMPARISON, (a, b) -> a <= b ? 1 : 0),
          new Infix(">", COMPARISON, (a, b) -> a > b ? 1 : 0),
          new Infix(">=", COMPARISON, (a, b) -> a >= b ? 1 : 0),
          new Infix("==", COMPARISON, (a, b) -> a == b ? 1 : 0),
          new Infix("!=", COMPARISON, (a, b) -> a == b ? 0 : 1),
          new Infix("+", 4, Double::sum),
          new Infix("-", 4, (a, b) -> a - b),
          new Infix("*", 5, (a, b) -> a * b),
          new Infix("/", 5, (a, b) -> a / b));
  private static final List<Unary> UNARIES =
      List.of(
          new Unary("abs", StrictMath::abs),
          new Unary("floor", StrictMath::floor),
          new Unary("ceil", StrictMath::ceil),
          new Unary(
              "round", x -> Math.abs(x) < 1e15 ? Math.copySign((double) Math.round(x), x) : x),
          new Unary("sqrt", StrictMath::sqrt),
          new Unary("exp", StrictMath::exp),
          new Unary("log", StrictMath::log));

  private final SplittableRandom random;
  private final Map<String, Double> names;

  FormulaOracle(SplittableRandom random, Map<String, Double> names) {
    this.random = random;
    this.names = new TreeMap<>(names);
  }

  Written any(int depth) {
    int kind = depth == 0 ? 0 : random.nextInt(14);
    if (kind < 2) {
      return leaf();
    }
    Written a = any(depth - 1);
    return switch (kind) {
      case 2 -> new Written("-" + a.atLeast(SIGN), -a.value, SIGN);
      case 3 -> new Written("not " + a.atLeast(2), a.value == 0 ? 1 : 0, 2);
      case 4 -> new Written(a.atLeast(ATOM) + "^2", a.value * a.value, SIGN + 1);
      case 5 -> {
        Unary unary = pick(UNARIES);
        yield call(unary.name, unary.function.applyAsDouble(a.value), List.of(a));
      }
      case 6 -> ternary(a, any(depth - 1), any(depth - 1));
      case 7 -> aggregate(a, depth - 1);
      default -> infix(a, any(depth - 1));
    };
  }

  private Written leaf() {
    int whole = random.nextInt(12);
    return switch (random.nextInt(7)) {
      case 0 -> new Written(whole + "ms", new BigDecimal(whole + "e-3").doubleValue(), ATOM);
      case 1 -> new Written(whole + ".25e1", whole * 10 + 2.5, ATOM);
      case 2 -> new Written(whole + "^3", whole * whole * whole, SIGN + 1);
      case 3 -> new Written("mod(" + (whole - 6) + ", 5)", Math.floorMod(whole - 6, 5), ATOM);
      case 4 -> new Written("" + whole, whole, ATOM);
      default -> {
        Map.Entry<String, Double> name = pick(List.copyOf(names.entrySet()));
        yield new Written(name.getKey(), name.getValue(), ATOM);
      }
    };
  }

  private Written infix(Written a, Written b) {
    Infix infix = pick(INFIXES);
    String space = infix.symbol.matches("-|\\w+") || random.nextBoolean() ? " " : "";
    String left = a.atLeast(infix.level == COMPARISON ? COMPARISON + 1 : infix.level);
    return new Written(
        left + space + infix.symbol + space + b.atLeast(infix.level + 1),
        infix.function.applyAsDouble(a.value, b.value),
        infix.level);
  }

  private Written ternary(Written a, Written b, Written c) {
    List<Written> all = List.of(a, b, c);
    return switch (random.nextInt(3)) {
      case 0 -> call("if", a.value == 0 ? c.value : b.value, all);
      case 1 -> call("clamp", StrictMath.min(c.value, StrictMath.max(b.value, a.value)), all);
      default -> call("mix", c.value == 1 ? b.value : a.value + c.value * (b.value - a.value), all);
    };
  }

  private Written aggregate(Written first, int depth) {
    List<Written> all = new ArrayList<>(List.of(first));
    random.ints(random.nextInt(3)).forEach(each -> all.add(any(depth)));
    String name = pick(List.of("min", "max", "sum", "mean"));
    double value =
        all.stream()
            .mapToDouble(Written::value)
            .reduce(
                name.equals("min") ? Double::min : name.equals("max") ? Double::max : Double::sum)
            .orElseThrow();
    return call(name, name.equals("mean") ? value / all.size() : value, all);
  }

  private static Written call(String name, double value, List<Written> arguments) {
    return new Written(
        arguments.stream().map(Written::text).collect(Collectors.joining(", ", name + "(", ")")),
        value,
        ATOM);
  }

  private <T> T pick(List<T> options) {
    return options.get(random.nextInt(options.size()));
  }
}
