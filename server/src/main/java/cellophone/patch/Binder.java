package cellophone.patch;

import static java.util.Objects.requireNonNullElse;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.api.Place;
import cellophone.api.internal.BeatsReader;
import cellophone.api.internal.Formula;
import cellophone.formula.Parser;
import cellophone.recordings.RecordingSet;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Puts a copy's number and a group's parameters into values. It replaces whole values and the names
 * in parsed formulas, never bare text, and each part keeps the place where it was written. It also
 * records in each {@link GroupArgument} where that has gone.
 */
final class Binder {
  static final String FROM = "from";
  static final String TOO_MANY_VALUES =
      "with its copies and groups written out, the patch passes the limit of a million values";

  private static final int FORMULA_COST = 20;

  /** Each formula after = is parsed once, however many copies there are. Empty if it is none. */
  private final IdentityHashMap<Literal.Text, Optional<Formula>> parsed = new IdentityHashMap<>();

  private final SourceBinder sources = new SourceBinder(this);

  /**
   * Parameters can double a value at each level, so what is written out is limited as a file is.
   */
  private long budget = YamlReader.MAX_VALUES;

  private final FileNames files;

  /** The origin is any place in the patch's own file. */
  Binder(Place origin) {
    files = new FileNames(origin);
  }

  SourceBinder sources() {
    return sources;
  }

  boolean isExhausted() {
    return budget < 0;
  }

  void spend(long values, Literal where) throws BadValue {
    budget -= values;
    if (budget < 0) {
      throw new BadValue(TOO_MANY_VALUES, where);
    }
  }

  /** The value of a key that decides which modules there are; null if it has none. */
  @Nullable Literal constant(Member member, String key) throws BadValue {
    BindingSite site = BindingSite.of(member, key);
    Literal written = member.fields().get(key);
    for (ValueOverride override : member.overrides) {
      if (override.path().equals(ModulePath.of(key))) {
        written = override.value();
        site = site.fromOutside();
      }
    }
    return written == null ? null : part(written, site);
  }

  /** The whole value of a setting; null if it comes from a parameter that has none. */
  @Nullable Literal setting(Literal literal, BindingSite site) throws BadValue {
    if (site.isPlain()) {
      return literal;
    }
    Literal bare =
        literal instanceof Literal.Fields follow && follow.values().size() == 1
            ? requireNonNullElse(follow.get(FROM), literal)
            : literal;
    String name = nameIn(bare);
    GroupArgument parameter = parameter(name, site);
    if (site.isNumber(name)) {
      return number(site, (Literal.Text) bare);
    } else if (parameter == null) {
      return part(literal, site);
    }
    parameter.feeds.add(site.address());
    Literal value = valueOf(parameter, site.graph());
    return Literals.isBlank(value) ? null : value;
  }

  /** A value that cannot change while the piece plays, such as an item of a list. */
  Literal part(Literal literal, BindingSite site) throws BadValue {
    if (site.isPlain()) {
      return literal;
    }
    spend(1, literal);
    if (literal instanceof Literal.Items items) {
      List<Literal> bound = new ArrayList<>();
      for (Literal item : items.values()) {
        bound.add(part(item, site));
      }
      return new Literal.Items(List.copyOf(bound), items.place());
    } else if (literal instanceof Literal.Fields fields) {
      Map<String, Literal.Field> bound = new LinkedHashMap<>();
      for (Map.Entry<String, Literal.Field> field : fields.values().entrySet()) {
        Literal value = field.getValue().value();
        bound.put(
            field.getKey(),
            new Literal.Field(
                field.getValue().key(),
                field.getKey().equals(FROM)
                    ? sources.formulas(value, site, fields.get("range") != null)
                    : part(value, site)));
      }
      return new Literal.Fields(Collections.unmodifiableMap(bound), fields.place());
    }
    return text((Literal.Text) literal, site);
  }

  private Literal text(Literal.Text text, BindingSite site) throws BadValue {
    if (Formula.isSetting(text)) {
      int unit = BeatsReader.unitStart(text);
      // Beats or bars after the formula are its unit, unless a parameter has that name.
      return unit < 0 || parameter(nameIn(text.at(unit)).replace("/", "").strip(), site) != null
          ? settingFormula(text, site)
          : Literal.Text.join(
              List.of(settingFormula(text.slice(0, unit), site), text.at(unit)), text.place());
    }
    String name = nameIn(text);
    GroupArgument parameter = parameter(name, site);
    if (site.isNumber(name) && parameter == null) {
      return number(site, text);
    } else if (parameter == null) {
      return site.address().endsWith("/" + RecordingSet.KEY)
          ? files.pathFromPatch(text)
          : files.fromPatch(text);
    }
    parameter.shapes.add(site.address());
    return valueOf(parameter, site.graph());
  }

  /** The canonical form of a text that could be a name; else an empty string. */
  private static String nameIn(Literal literal) {
    return literal instanceof Literal.Text text && !Formula.isSetting(text)
        ? Names.canonical(text.value())
        : "";
  }

  /** In its own default, a parameter's name is only a word. */
  private static @Nullable GroupArgument parameter(String name, BindingSite site) {
    GroupArgument argument = site.scope().argument(name);
    return argument == null || argument.isInput() || argument.address().equals(site.address())
        ? null
        : argument;
  }

  static Literal.Text number(BindingSite site, Literal.Text where) {
    return where.standIn(Integer.toString(site.n()));
  }

  /** Whoever reads the setting works the formula out, since only it knows the unit. */
  private Literal.Text settingFormula(Literal.Text text, BindingSite site) throws BadValue {
    Formula formula = parsed.computeIfAbsent(text, unseen -> tryParse(text, site)).orElse(null);
    if (formula == null) {
      return text;
    }
    List<Formula.Name> names = formula.names();
    IdentityHashMap<Formula.Name, Literal.Text> operands = new IdentityHashMap<>();
    for (Formula.Name name : names) {
      GroupArgument parameter = parameter(name.module(), site);
      if (!name.rest().isEmpty()) {
        return text;
      } else if (site.isNumber(name.module())) {
        operands.put(name, number(site, name.text()));
      } else if (parameter != null) {
        parameter.shapes.add(site.address());
        operands.put(name, operand(valueOf(parameter, site.graph()), name));
      } else if (name.module().equals(Copies.NUMBER)) {
        throw SourceBinder.notACopy(name.text());
      }
    }
    if (operands.size() < names.size()) {
      SourceBinder.checkNames(
          formula,
          "parameter",
          Stream.concat(site.scope().names(), Stream.of(Copies.NUMBER))
              .filter(name -> site.isNumber(name) || parameter(name, site) != null)
              .toList());
    }
    Literal.Text bound = formula.rewrite(operands::get);
    if (bound.value().length() > Parser.MAX_LENGTH) {
      throw new BadValue(
          "with its parameters filled in, this formula passes the limit of "
              + Parser.MAX_LENGTH
              + " characters",
          text);
    }
    spend(FORMULA_COST + bound.value().length(), text);
    return bound;
  }

  private Optional<Formula> tryParse(Literal.Text text, BindingSite site) {
    try {
      return Optional.of(parse(text, name -> site.isNumber(name) || parameter(name, site) != null));
    } catch (BadValue perhapsAFileName) {
      return Optional.empty();
    }
  }

  Formula parse(Literal text, Predicate<String> isName) throws BadValue {
    budget -= FORMULA_COST;
    return Formula.parse(text, isName);
  }

  private static Literal.Text operand(Literal value, Formula.Name name) throws BadValue {
    if (value instanceof Literal.Text text && !text.value().isBlank()) {
      return Literals.switchIn(text)
          .map(on -> text.standIn(on ? "1" : "0"))
          .orElseGet(() -> Formula.operand(text));
    }
    String why =
        value instanceof Literal.Fields fields && fields.get(FROM) != null
            ? "' shapes the group, since a formula after = uses it, so it cannot follow another"
            : "' is used in a formula, so it must be a number, but is " + value.found();
    throw new BadValue("'" + name.module() + why, value);
  }

  /** What the use gives a parameter, or else its default, in the names of that graph. */
  Literal valueOf(GroupArgument parameter, Scope graph) throws BadValue {
    Literal known = parameter.values.get(graph);
    if (parameter.mistake != null) {
      throw parameter.mistake;
    } else if (known != null) {
      spend(Literals.size(known), known);
      return known;
    } else if (parameter.isBinding) {
      throw new BadValue(
          "the default of '" + parameter.key + "' depends on itself", parameter.take.fallback());
    }
    parameter.isBinding = true;
    try {
      Literal given = parameter.given();
      Member use = parameter.use;
      BindingSite site =
          new BindingSite(
              given == null ? parameter.scope() : use.scope, use.n, graph, parameter.address());
      Literal value =
          overridden(
              use,
              parameter.key,
              requireNonNullElse(given, parameter.take.fallback()),
              site,
              this::setting);
      Literal result = value == null ? new Literal.Text("", parameter.take.name().place()) : value;
      parameter.values.put(graph, result);
      return result;
    } catch (BadValue e) {
      parameter.mistake = e;
      throw e;
    } finally {
      parameter.isBinding = false;
    }
  }

  /** How the value of one key is bound. It gives null if the key is to be left out. */
  @FunctionalInterface
  interface Binding {
    @Nullable Literal bind(Literal literal, BindingSite site) throws BadValue;
  }

  /** The bound value of one of a module's keys, with its flags and edits applied in their order. */
  static @Nullable Literal overridden(
      Member member, String key, @Nullable Literal written, BindingSite site, Binding binding)
      throws BadValue {
    Literal value = null;
    try {
      // Even a value that is replaced is bound, so that a parameter keeps the type of what it
      // feeds.
      value = written == null ? null : binding.bind(written, site);
    } catch (BadValue e) {
      if (!member.isOverridden(key)) {
        throw e;
      }
    }
    for (ValueOverride override : member.overrides) {
      BindingSite outside =
          new BindingSite(member.scope.graph(), member.n, site.graph(), site.address());
      Literal next =
          override.path().first().equals(key) ? binding.bind(override.value(), outside) : null;
      List<String> deeper = override.path().rest().names();
      if (next != null) {
        Literal.Fields around =
            value instanceof Literal.Fields fields ? fields : Literals.emptyFields(next.place());
        value = deeper.isEmpty() ? next : Literals.set(around, deeper, next);
      }
    }
    return value;
  }
}
