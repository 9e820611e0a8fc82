package cellophone.formula;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** The operators and functions of the language. */
public enum Operator {
  OR,
  AND,
  NOT,
  LESS,
  AT_MOST,
  GREATER,
  AT_LEAST,
  EQUAL,
  UNEQUAL,
  ADD,
  SUBTRACT,
  MULTIPLY,
  DIVIDE,
  NEGATE,
  POWER,
  IF("condition, a, b"),
  MIN("a, ..."),
  MAX("a, ..."),
  SUM("a, ..."),
  MEAN("a, ..."),
  MOD("x, divisor"),
  ABS("x"),
  FLOOR("x"),
  CEIL("x"),
  ROUND("x"),
  CLAMP("x, low, high"),
  MIX("a, b, share"),
  SQRT("x"),
  EXP("x"),
  LOG("x"),
  SIN("radians"),
  COS("radians"),
  HZ("pitch"),
  PITCH("frequency"),
  AMP("decibels"),
  DB("amplitude");

  private static final List<Operator> FUNCTIONS =
      Stream.of(values()).filter(each -> !each.parameters.isEmpty()).toList();

  /** Empty for an operator. */
  private final String parameters;

  Operator() {
    this("");
  }

  Operator(String parameters) {
    this.parameters = parameters;
  }

  public static List<String> functionNames() {
    return FUNCTIONS.stream().map(Operator::spelling).toList();
  }

  /** The function of that name, in any case. */
  static Optional<Operator> function(String name) {
    return FUNCTIONS.stream().filter(each -> each.name().equalsIgnoreCase(name)).findFirst();
  }

  /** Whether it takes any number of arguments, and all the values of a module. */
  boolean isAggregate() {
    return parameters.endsWith("...");
  }

  boolean takes(int arguments) {
    return isAggregate() ? arguments > 0 : arguments == parameters.split(",", -1).length;
  }

  /** How a function is called, such as {@code mix(a, b, share)}. */
  String usage() {
    return spelling() + "(" + parameters + ")";
  }

  private String spelling() {
    return name().toLowerCase(Locale.ROOT);
  }
}
