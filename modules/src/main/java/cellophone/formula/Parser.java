package cellophone.formula;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Turns the text of a formula into terms in postfix order. There is no tree, so only nesting uses
 * the stack, and nesting is limited.
 */
public final class Parser {
  public static final int MAX_LENGTH = 10_000;
  public static final int MAX_DEPTH = 64;

  private static final Map<String, Operator> COMPARISONS =
      Map.of(
          "<", Operator.LESS,
          "<=", Operator.AT_MOST,
          ">", Operator.GREATER,
          ">=", Operator.AT_LEAST,
          "==", Operator.EQUAL,
          "!=", Operator.UNEQUAL);
  private static final Map<String, Operator> SUMS =
      Map.of("+", Operator.ADD, "-", Operator.SUBTRACT);
  private static final Map<String, Operator> PRODUCTS =
      Map.of("*", Operator.MULTIPLY, "/", Operator.DIVIDE);

  /** What other languages write, and what to write here. */
  private static final Map<String, String> FOREIGN =
      Map.of(
          "=", "a == b",
          "&&", "a and b",
          "&", "a and b",
          "||", "a or b",
          "|", "a or b",
          "!", "not a",
          "**", "a ^ b",
          "%", "mod(a, b)",
          "?", "if(condition, a, b)",
          "×", "a * b");

  /** One rule of the grammar. */
  private interface Rule {
    void parse() throws BadFormula;
  }

  private final Lexer lexer;
  private final List<Term> terms = new ArrayList<>();
  private int depth;
  private boolean inPitch;

  private Parser(Lexer lexer) {
    this.lexer = lexer;
  }

  /**
   * Parses the text from the index {@code start} on.
   *
   * @param isName whether a word, as it is written, is a name that exists. Such a word is that name
   *     even if it looks like something else, as {@code 2-1} and {@code not} do
   */
  public static List<Term> parse(String text, int start, Predicate<String> isName)
      throws BadFormula {
    if (text.length() > MAX_LENGTH) {
      throw new BadFormula(0, "this formula is longer than the limit of 10,000 characters");
    }
    Parser parser = new Parser(new Lexer(text, start, isName));
    parser.disjunction();
    if (!parser.lexer.atEnd()) {
      throw parser.missingOperator("an operator, such as + or *");
    }
    return List.copyOf(parser.terms);
  }

  private void disjunction() throws BadFormula {
    conjunction();
    while (lexer.takeKeyword("or")) {
      conjunction();
      terms.add(new Term.Call(Operator.OR, 2));
    }
  }

  private void conjunction() throws BadFormula {
    negation();
    while (lexer.takeKeyword("and")) {
      negation();
      terms.add(new Term.Call(Operator.AND, 2));
    }
  }

  private void negation() throws BadFormula {
    int start = lexer.position();
    if (takeNot()) {
      nested(start, this::negation);
      terms.add(new Term.Call(Operator.NOT, 1));
    } else {
      comparison();
    }
  }

  /** Where a module is called {@code not}, the word is the operator only if a value follows it. */
  private boolean takeNot() {
    int start = lexer.position();
    boolean module = lexer.atKnownName();
    if (!lexer.word().equalsIgnoreCase("not") || !lexer.takeKeyword("not")) {
      return false;
    }
    boolean operand = lexer.atName() || lexer.symbol().matches("[(0-9]");
    if (module && (!operand || atAndOr())) {
      lexer.moveTo(start);
      return false;
    }
    return true;
  }

  private boolean atAndOr() {
    return lexer.word().equalsIgnoreCase("and") || lexer.word().equalsIgnoreCase("or");
  }

  private void comparison() throws BadFormula {
    sum();
    Operator operator = take(COMPARISONS);
    if (operator != null) {
      sum();
      terms.add(new Term.Call(operator, 2));
      if (COMPARISONS.containsKey(lexer.symbol())) {
        throw new BadFormula(
            lexer.position(), "comparisons cannot be chained; write it like a < b and b < c");
      }
    }
  }

  private void sum() throws BadFormula {
    product();
    for (Operator operator = take(SUMS); operator != null; operator = take(SUMS)) {
      product();
      terms.add(new Term.Call(operator, 2));
    }
  }

  private void product() throws BadFormula {
    signed();
    for (Operator operator = take(PRODUCTS); operator != null; operator = take(PRODUCTS)) {
      signed();
      terms.add(new Term.Call(operator, 2));
    }
  }

  /** A power binds more tightly than a sign, and from the right. */
  private void signed() throws BadFormula {
    int start = lexer.position();
    Operator sign = lexer.atKnownName() ? null : take(SUMS);
    if (sign != null) {
      nested(start, this::signed);
      if (sign == Operator.SUBTRACT) {
        terms.add(new Term.Call(Operator.NEGATE, 1));
      }
      return;
    }
    operand();
    int caret = lexer.position();
    if (lexer.takeSymbol("^")) {
      nested(caret, this::signed);
      terms.add(new Term.Call(Operator.POWER, 2));
    }
  }

  private void operand() throws BadFormula {
    int start = lexer.position();
    boolean known = lexer.atKnownName();
    if (lexer.takeSymbol("(")) {
      nested(start, this::disjunction);
      close(start, "an operator or ')'");
    } else if (!known && lexer.word().equalsIgnoreCase("not")) {
      throw new BadFormula(start, "here 'not' needs brackets; write it like (not a)");
    } else if (!known && atAndOr()) {
      throw expected("a number, a name or '('");
    } else if (lexer.atCall()) {
      call();
    } else if (known || lexer.atName()) {
      terms.add(new Term.Name(start, lexer.takeName(), null, inPitch));
    } else if (lexer.atNumber()) {
      terms.add(lexer.takeNumber());
    } else {
      throw expected("a number, a name or '('");
    }
  }

  private void call() throws BadFormula {
    int start = lexer.position();
    String name = lexer.word();
    Operator function = Operator.function(name).orElseThrow(() -> unknownFunction(start, name));
    lexer.moveTo(start + name.length());
    int open = lexer.position();
    lexer.moveTo(open + 1);
    boolean outer = inPitch;
    inPitch = function == Operator.HZ || (outer && function != Operator.PITCH);
    int arguments = 0;
    if (!lexer.symbol().equals(")")) {
      do {
        argument(function, open);
        arguments++;
      } while (lexer.takeSymbol(","));
    }
    inPitch = outer;
    close(open, "an operator, a comma or ')'");
    if (!function.takes(arguments)) {
      throw new BadFormula(
          start,
          "write it like %s; here it has %d argument%s"
              .formatted(function.usage(), arguments, arguments == 1 ? "" : "s"));
    }
    terms.add(new Term.Call(function, arguments));
  }

  private void argument(Operator function, int open) throws BadFormula {
    int first = terms.size();
    int start = lexer.position();
    nested(open, this::disjunction);
    if (function.isAggregate()
        && terms.size() == first + 1
        && terms.get(first) instanceof Term.Name name
        && name.start() == start) {
      terms.set(first, new Term.Name(start, name.end(), function, name.isPitch()));
    }
  }

  private static BadFormula unknownFunction(int start, String name) {
    int minus = name.lastIndexOf('-');
    return minus > 0
        ? new BadFormula(
            start + minus, Lexer.quoted(name) + " is read as one name; a minus needs spaces")
        : new BadFormula(start, "there is no function " + Lexer.quoted(name), name);
  }

  private void close(int open, String expected) throws BadFormula {
    if (lexer.atEnd()) {
      throw new BadFormula(open, "this bracket is never closed");
    } else if (!lexer.takeSymbol(")")) {
      throw missingOperator(expected);
    }
  }

  private void nested(int start, Rule rule) throws BadFormula {
    if (++depth > MAX_DEPTH) {
      throw new BadFormula(start, "this formula is nested deeper than the limit of 64 levels");
    }
    rule.parse();
    depth--;
  }

  private @Nullable Operator take(Map<String, Operator> operators) {
    String symbol = lexer.symbol();
    return operators.containsKey(symbol) && lexer.takeSymbol(symbol) ? operators.get(symbol) : null;
  }

  private BadFormula missingOperator(String expected) {
    boolean afterNumber = terms.get(terms.size() - 1) instanceof Term.Quantity;
    if (lexer.symbol().equals(")")) {
      return new BadFormula(lexer.position(), "this bracket was never opened");
    }
    String hint = "";
    if (lexer.word().equalsIgnoreCase("mod")) {
      hint = "; write it like " + Operator.MOD.usage();
    } else if (lexer.symbol().equals(",")) {
      hint = "; a number has a decimal point, not a comma";
    } else if (lexer.word().matches("(?i)m?s|sec|min|h|k?hz|db|bpm|fps|st|cents?|ct")) {
      hint = "; a unit must touch its number";
    } else if (afterNumber && (lexer.atName() || lexer.symbol().equals("("))) {
      hint = "; to multiply, write *";
    }
    return new BadFormula(lexer.position(), expected(expected).why() + hint);
  }

  private BadFormula expected(String what) {
    String instead = FOREIGN.get(lexer.symbol());
    return new BadFormula(
        lexer.position(),
        "expected "
            + what
            + ", but found "
            + lexer.found()
            + (instead == null ? "" : "; write it like " + instead));
  }
}
