package cellophone.patch;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.api.Shape;
import cellophone.api.Unit;
import cellophone.api.Values;
import cellophone.api.internal.Formula;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Resolves names such as {@code top}, {@code top.position} or {@code drift.x} to ports and values.
 */
public final class PortResolver {
  /** One value in a port's frames. */
  public record ValueRef(PortRef source, int index) {}

  /** Looks up a module's plan, or throws with the reason that there is none. */
  @FunctionalInterface
  interface Modules {
    ModulePlan find(String name, Literal where) throws BadValue;
  }

  private static final Pattern NAME = Pattern.compile("[\\p{L}\\p{M}\\p{N}_.-]++");
  private static final Pattern ARITHMETIC = Pattern.compile("^[\\d.]|-");

  private final Modules modules;
  private final Set<String> names = new LinkedHashSet<>();
  private final Composition composition;
  private final Scope graph;
  private final InlineFormulas inlineFormulas = new InlineFormulas();

  /**
   * The graph is that of the patch or of one of its voices, and the keys are those of its modules.
   */
  PortResolver(Modules modules, Set<String> keys, Composition composition, Scope graph) {
    this.modules = modules;
    this.composition = composition;
    this.graph = graph;
    keys.forEach(key -> names.add(ModulePath.parse(key).first()));
    names.addAll(graph.copies.keySet());
  }

  /** The mistake for a module that is none of those. */
  static BadValue noSuchModule(String key, Collection<String> names, Literal where) {
    return key.endsWith(Copies.OWN)
        ? SourceBinder.notACopy(where)
        : new BadValue("there is no module '" + key + "'" + Names.suggest(key, names), where);
  }

  /** The canonical words that a name can start with. */
  Set<String> names() {
    return names;
  }

  Composition composition() {
    return composition;
  }

  /** The formulas that {@link #value} has been given. */
  InlineFormulas inlineFormulas() {
    return inlineFormulas;
  }

  /** A resolver with no modules, for describing a type outside any patch. */
  static PortResolver none() {
    return new PortResolver(
        (name, where) -> {
          throw new BadValue("there are no modules", where);
        },
        Set.of(),
        Composition.NONE,
        Composition.NONE.scope());
  }

  ModulePlan module(String key, Literal where) throws BadValue {
    return modules.find(key, where);
  }

  /** Whether the patch has that module, but does without it. */
  boolean isLeftOut(String key, Literal where) {
    try {
      modules.find(key, where);
      return false;
    } catch (BadValue e) {
      return e.why().equals(Omissions.LEFT_OUT);
    }
  }

  /**
   * Whether a canonical address belongs to a module, or only to copies, that the patch does
   * without.
   */
  boolean isLeftOutAddress(String address, Literal where) {
    return composition.expand(address).stream()
        .allMatch(each -> isLeftOut(composition.moduleOf(each), where));
  }

  /** The name itself, or if it names copies, a name for each. */
  List<Literal> oneByOne(Literal literal) {
    List<Source> found =
        literal instanceof Literal.Text text ? Source.find(graph, text.value()) : List.of();
    return found.size() < 2
        ? List.of(literal)
        : found.stream()
            .<Literal>map(each -> ((Literal.Text) literal).standIn(each.name()))
            .toList();
  }

  /** The port that {@code module} or {@code module.port} names. */
  public PortRef port(Literal literal) throws BadValue {
    return port(literal, "");
  }

  /**
   * Like {@link #port(Literal)}, but a bare module name prefers the output that has the input's
   * name.
   */
  PortRef port(Literal literal, String input) throws BadValue {
    List<String> parts = parts(literal);
    ModulePlan module = modules.find(parts.get(0), literal);
    if (parts.size() == 1) {
      return new PortRef(module.key(), module.output(input).orElse(first(module, literal)).name());
    }
    String port = String.join(".", parts.subList(1, parts.size()));
    if (module.output(port).isEmpty()) {
      List<String> ports = module.outputs().stream().map(ModulePlan.Output::name).toList();
      throw new BadValue(
          "'" + module.name() + "' has no output '" + port + "'" + Names.suggest(port, ports),
          literal);
    }
    return new PortRef(module.key(), port);
  }

  Shape<?> shape(PortRef source, Literal where) throws BadValue {
    ModulePlan hidden = inlineFormulas.plans().get(source.module());
    return (hidden != null ? hidden : modules.find(source.module(), where))
        .output(source.port())
        .orElseThrow()
        .shape();
  }

  /** The value that a name or a formula gives. A formula becomes a hidden module of the patch. */
  ValueRef value(Literal literal) throws BadValue {
    return value(literal, Unit.NONE);
  }

  ValueRef value(Literal literal, Unit unit) throws BadValue {
    return value(literal, unit, inlineFormulas);
  }

  /** Like {@link #value}, but adds no module. */
  ValueRef check(Literal literal, Unit unit) throws BadValue {
    return value(literal, unit, new InlineFormulas());
  }

  private ValueRef value(Literal literal, Unit unit, InlineFormulas into) throws BadValue {
    return isName(literal, names)
        ? namedValue(literal)
        : into.add(literal, unit, new FormulaBinder(this));
  }

  /** Whether a {@code from} is wholly a name. A lone {@code b1} is a module, and never a note. */
  static boolean isName(Literal from, Set<String> names) throws BadValue {
    return NAME.matcher(from.text("a module or a formula")).matches()
        && (names.contains(Names.canonical(from.text("")).split("\\.", 2)[0])
            || !ARITHMETIC.matcher(from.text("")).find());
  }

  /** The port whose values a name gives to an aggregate; empty if it names a single value. */
  Optional<PortRef> wholePort(Literal literal) throws BadValue {
    List<String> parts = parts(literal);
    PortRef port = namedValue(literal).source();
    return Optional.of(port)
        .filter(
            whole ->
                parts.size() == 1 || parts.subList(1, parts.size()).equals(List.of(port.port())));
  }

  /** The value that {@code module[.port][.value]} names. */
  ValueRef namedValue(Literal literal) throws BadValue {
    List<String> parts = parts(literal);
    ModulePlan module = modules.find(parts.get(0), literal);
    Optional<ModulePlan.Output> named =
        parts.size() > 1 ? module.output(parts.get(1)) : Optional.empty();
    ModulePlan.Output output = named.orElse(first(module, literal));
    Shape<?> shape = output.shape();
    if (shape.kind() != Values.class) {
      throw new BadValue(
          "only values can be followed, but '" + module.name() + "' gives " + shape.kindName(),
          literal);
    }
    String value = String.join(".", parts.subList(named.isPresent() ? 2 : 1, parts.size()));
    int index =
        value.isEmpty()
            ? 0
            : value.matches("\\d{1,9}") ? Integer.parseInt(value) : shape.names().indexOf(value);
    if (index < 0 || index >= shape.size()) {
      String choices =
          shape.names().isEmpty()
              ? "; its values are 0.." + (shape.size() - 1)
              : Names.suggest(value, shape.names());
      Literal.Text text = (Literal.Text) literal;
      int dot = text.value().lastIndexOf('.');
      throw text.value().indexOf('-', dot) > dot + 1
              && Names.nearest(value, shape.names()).isEmpty()
          ? Formula.minusNeedsSpaces(text, dot, "there is no value")
          : new BadValue(
              "'" + module.name() + "' has no value '" + value + "'" + choices, text.at(dot + 1));
    }
    return new ValueRef(new PortRef(module.key(), output.name()), index);
  }

  private static ModulePlan.Output first(ModulePlan module, Literal where) throws BadValue {
    if (module.outputs().isEmpty()) {
      throw new BadValue("'" + module.name() + "' has no output", where);
    }
    return module.outputs().get(0);
  }

  /** The key of the one module that a name leads to, and then the parts that are left. */
  private List<String> parts(Literal literal) throws BadValue {
    List<Source> found = Source.find(graph, literal.text("the name of a module"));
    if (found.size() > 1) {
      throw new BadValue(
          "%s is %d copies, and only one fits here; name one, such as '%s'"
              .formatted(literal.found(), found.size(), found.get(0).name()),
          literal);
    }
    return Stream.concat(Stream.of(found.get(0).module()), found.get(0).rest().stream()).toList();
  }
}
