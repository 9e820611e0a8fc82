package cellophone.api.internal;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.api.Unit;
import cellophone.formula.BadFormula;
import cellophone.formula.Operator;
import cellophone.formula.Parser;
import cellophone.formula.Program;
import cellophone.formula.Term;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A parsed formula of a patch, with the patch's units, note names and places. A {@link NumberType}
 * works out those that are constant.
 */
public final class Formula {
  private static final Pattern SPACED_UNIT =
      Pattern.compile("\\s*+[-+−–]?[\\d./]++(\\h++)(?:%|\\p{L}++)\\s*+");

  /** Where a suffix belongs to several units, the first counts. */
  private static final List<Unit> UNITS =
      Stream.concat(Stream.of(Unit.SEMITONES), Stream.of(Unit.values())).toList();

  private static final List<Unit> CENTS_FIRST =
      Stream.concat(Stream.of(Unit.CENTS), UNITS.stream()).toList();

  /**
   * A name in a formula.
   *
   * @param text as it is written, with the places of its characters
   * @param aggregate the function such as {@code sum} of which it is a whole argument, if any
   */
  public record Name(Literal.Text text, @Nullable Operator aggregate) {
    /** The canonical form of what comes before the first dot. */
    public String module() {
      return Names.canonical(text.value().substring(0, text.value().length() - rest().length()));
    }

    /** The first dot and all after it; may be empty. */
    public String rest() {
      int dot = text.value().indexOf('.');
      return dot < 0 ? "" : text.value().substring(dot);
    }

    /** Whether several values may stand in its place. */
    public boolean spreads() {
      return aggregate != null;
    }
  }

  /** What the names of a formula mean. */
  public interface Scope {
    /** The canonical names that exist. They win over note names. */
    Collection<String> names();

    /** What such a name stands for, such as "module". */
    String noun();

    /** Adds the number or the slot of a name that exists to the program. */
    void bind(Name name, Program.Builder program) throws BadValue;
  }

  private final Literal.Text text;
  private final List<Term> terms;
  private final List<Term.Name> nameTerms = new ArrayList<>();

  /** Made once, since a group's formula is rewritten for each copy. */
  private final List<Name> names = new ArrayList<>();

  private Formula(Literal.Text text, List<Term> terms) {
    this.text = text;
    this.terms = terms;
    for (Term term : terms) {
      if (term instanceof Term.Name name) {
        nameTerms.add(name);
        names.add(name(name));
      }
    }
  }

  /** Whether it starts with {@code =}, and so is a formula wherever a number is expected. */
  public static boolean isSetting(Literal literal) {
    return literal instanceof Literal.Text text && text.value().stripLeading().startsWith("=");
  }

  /**
   * Whether it starts with {@code =} and comes to a number. Where a name or a file may stand too,
   * anything else is that.
   */
  public static boolean isNumber(Literal literal) {
    try {
      return isSetting(literal)
          && Double.isFinite(parse(literal, name -> false).constant(Unit.NONE, Map.of()));
    } catch (BadValue notANumber) {
      return false;
    }
  }

  /**
   * Parses the text, which may start with {@code =}.
   *
   * @param isName whether a canonical name exists. That settles words such as {@code 2-1}
   */
  public static Formula parse(Literal literal, Predicate<String> isName) throws BadValue {
    if (!(literal instanceof Literal.Text text) || text.value().isBlank()) {
      throw BadValue.expected("a formula", literal);
    }
    try {
      return new Formula(
          text,
          Parser.parse(text.value(), start(text), word -> isName.test(Names.canonical(word))));
    } catch (BadFormula e) {
      String hint =
          e.unknownFunction().isEmpty()
              ? ""
              : Names.suggest(e.unknownFunction(), Operator.functionNames());
      throw new BadValue(e.why() + hint, text.at(e.offset()));
    }
  }

  private static int start(Literal.Text text) {
    return isSetting(text) ? text.value().indexOf('=') + 1 : 0;
  }

  /**
   * A setting's value, such as {@code -3}, {@code 2 s} or {@code = 2 * 55}, as part of a formula.
   */
  public static Literal.Text operand(Literal.Text value) {
    Matcher spaced = SPACED_UNIT.matcher(value.value());
    int end = value.value().length();
    List<Literal.Text> parts = new ArrayList<>(List.of(value.standIn("(")));
    if (spaced.matches()) {
      parts.addAll(List.of(value.slice(0, spaced.start(1)), value.slice(spaced.end(1), end)));
    } else {
      parts.add(value.slice(start(value), end));
    }
    parts.add(value.standIn(")"));
    return Literal.Text.join(parts, value.place());
  }

  /** The names in the order in which they are written, note names among them. */
  public List<Name> names() {
    return Collections.unmodifiableList(names);
  }

  /**
   * The text with some names replaced. A later mistake in it is still shown at the character that
   * was written.
   *
   * @param replacement gives null for a name that stays
   */
  public Literal.Text rewrite(Function<Name, Literal.@Nullable Text> replacement) {
    List<Literal.Text> parts = new ArrayList<>();
    int done = 0;
    for (int i = 0; i < names.size(); i++) {
      Term.Name term = nameTerms.get(i);
      Literal.Text other = replacement.apply(names.get(i));
      if (other != null) {
        parts.add(text.slice(done, term.start()));
        parts.add(other);
        done = term.end();
      }
    }
    parts.add(text.slice(done, text.value().length()));
    return done == 0 ? text : Literal.Text.join(parts, text.place());
  }

  /** Works it out with those values, by canonical name, for a setting in that unit. */
  public double constant(Unit unit, Map<String, Double> values) throws BadValue {
    Program program = compile(unit, new Constants(values));
    double result = program.run(new double[0], program.newRegisters());
    if (!Double.isFinite(result)) {
      throw new BadValue(text.found() + " does not come to a finite number", text);
    }
    return result;
  }

  private record Constants(Map<String, Double> values) implements Scope {
    @Override
    public Collection<String> names() {
      return values.keySet();
    }

    @Override
    public String noun() {
      return "constant";
    }

    @Override
    public void bind(Name name, Program.Builder program) throws BadValue {
      if (!name.rest().isEmpty()) {
        throw new BadValue("'" + name.module() + "' is one number, and has no parts", name.text());
      }
      program.number(values.getOrDefault(name.module(), Double.NaN));
    }
  }

  /**
   * Makes the program.
   *
   * @param unit that of the setting which takes the result. In hertz a note name is a frequency,
   *     and in cents an interval is in cents, not semitones
   */
  public Program compile(Unit unit, Scope scope) throws BadValue {
    Program.Builder program = new Program.Builder();
    for (Term term : terms) {
      if (term instanceof Term.Call call) {
        program.call(call.operator(), call.arguments());
      } else if (term instanceof Term.Quantity quantity) {
        program.number(inBaseUnit(quantity, unit));
      } else if (term instanceof Term.Name written) {
        Name name = name(written);
        if (scope.names().contains(name.module())) {
          scope.bind(name, program);
        } else {
          program.number(builtIn(name, written.isPitch() ? Unit.NONE : unit, scope));
        }
      }
    }
    return program.build();
  }

  private double inBaseUnit(Term.Quantity quantity, Unit target) throws BadValue {
    String suffix = quantity.unit();
    for (Unit unit : target == Unit.CENTS ? CENTS_FIRST : UNITS) {
      OptionalDouble value = unit.convert(quantity.value(), suffix);
      if (value.isPresent()) {
        return value.getAsDouble();
      }
    }
    Literal.Text written = text.at(quantity.unitStart()).standIn(suffix);
    throw new BadValue(
        suffix.matches("beats?|bars?")
            ? "a formula cannot hold beats or bars, since they change with the tempo; in a setting, write the unit after the whole formula, as in = n / 4 beats"
            : "there is no unit " + written.found() + "; to multiply, write *",
        written);
  }

  private static double builtIn(Name name, Unit unit, Scope scope) throws BadValue {
    String word = Names.canonical(name.text().value());
    OptionalDouble note = word.contains("-") ? OptionalDouble.empty() : NoteNames.read(word, unit);
    if (word.equals("pi")) {
      return Math.PI;
    } else if (note.isPresent()) {
      return note.getAsDouble();
    }
    String module = name.module();
    String first = module.split("-", -1)[0];
    Literal.Text written =
        name.text().slice(0, name.text().value().length() - name.rest().length());
    if (written.value().contains("-")
        && (scope.names().contains(first) || Names.nearest(module, scope.names()).isEmpty())) {
      throw minusNeedsSpaces(name.text(), 0, "there is no " + scope.noun());
    }
    String hint = Names.suggest(module, scope.names());
    if (Operator.functionNames().contains(module)) {
      hint = "; the function needs brackets, as in " + module + "(x)";
    } else if (scope instanceof Constants && Names.nearest(module, scope.names()).isEmpty()) {
      hint += "; a formula after = is worked out once, and {from: ...} follows a module";
    }
    throw new BadValue("there is no " + scope.noun() + " " + written.found() + hint, written);
  }

  /** The mistake for a name that does not exist, and has a hyphen at or after that index. */
  public static BadValue minusNeedsSpaces(Literal.Text name, int from, String lack) {
    String value = name.value();
    int minus = value.indexOf('-', from);
    String spaced = value.substring(0, minus) + value.substring(minus).replace("-", " - ");
    return new BadValue(
        "%s %s; a minus between names needs spaces, as in %s"
            .formatted(lack, name.found(), name.standIn(spaced).found()),
        name.at(minus));
  }

  private Name name(Term.Name term) {
    return new Name(text.slice(term.start(), term.end()), term.aggregate());
  }
}
