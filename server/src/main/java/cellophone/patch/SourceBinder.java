package cellophone.patch;

import static java.util.Objects.requireNonNullElse;

import cellophone.api.BadValue;
import cellophone.api.Frame;
import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.api.Notes;
import cellophone.api.Shape;
import cellophone.api.Unit;
import cellophone.api.internal.Formula;
import cellophone.formula.Program;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Gives the sources that a copy or a group's module names the names that they have in its graph.
 */
final class SourceBinder {
  private static final Pattern TO_HERTZ = Pattern.compile("(?i)\\bhz\\s*\\(");

  private final Binder binder;

  SourceBinder(Binder binder) {
    this.binder = binder;
  }

  /** Whether the input of a module does without a source, and whether it takes notes. */
  record Need(boolean isOptional, boolean isNotes) {}

  /** The sources of an input; null if they are all inputs that the group's use leaves out. */
  @Nullable Literal input(Literal literal, BindingSite site, Need need) throws BadValue {
    if (site.isPlain()) {
      return literal;
    }
    List<Literal> all = new ArrayList<>();
    for (Literal item : literal.items()) {
      binder.spend(1, item);
      if (!(item instanceof Literal.Text written) || written.value().isBlank()) {
        all.add(item);
        continue;
      }
      Reference name = new Reference(written);
      GroupArgument argument = site.scope().argument(name.stem());
      if (site.isNumber(name.stem())) {
        throw new BadValue("'n' is the copy's number here, and no module", item);
      } else if (argument == null) {
        all.add(module(name, site));
        continue;
      }
      if (!argument.isInput()) {
        argument.shapes.add(site.address());
      } else if (need.isNotes) {
        argument.feeds.add(site.address());
      }
      for (Literal source : select(name, argument, site, need)) {
        all.add(name.after(source));
      }
    }
    return all.isEmpty() && !literal.items().isEmpty()
        ? null
        : all.size() == 1 ? all.get(0) : new Literal.Items(List.copyOf(all), literal.place());
  }

  /** A name as it is written: a stem, perhaps a {@code #}, and the parts after the first dot. */
  private record Reference(Literal.Text text, String head) {
    Reference(Literal.Text text) {
      this(text, Names.canonical(text.value().split("\\.", 2)[0]));
    }

    boolean isOwnCopy() {
      return head().endsWith(Copies.OWN);
    }

    String stem() {
      return isOwnCopy() ? head().substring(0, head().length() - 1) : head();
    }

    String rest() {
      int dot = text.value().indexOf('.');
      return dot < 0 ? "" : text.value().substring(dot).strip();
    }

    /** Its later parts, after what its first part stands for. */
    Literal after(Literal source) {
      return rest().isEmpty() || !(source instanceof Literal.Text first)
          ? source
          : text.standIn(first.value().strip() + rest());
    }
  }

  /** What the use gives for that input; blank if nothing. */
  Literal given(GroupArgument argument, Scope graph) throws BadValue {
    if (!argument.isInput()) {
      Literal value = binder.valueOf(argument, graph);
      BindingSite site =
          new BindingSite(argument.use.scope, argument.use.n, graph, argument.address());
      return requireNonNullElse(input(value, site, new Need(true, false)), value);
    }
    Literal known = argument.values.get(graph);
    if (known == null) {
      Need need = new Need(true, argument.take.kind() == Notes.class);
      known =
          requireNonNullElse(
              Binder.overridden(
                  argument.use,
                  argument.key,
                  argument.given(),
                  new BindingSite(argument.use.scope, argument.use.n, graph, argument.address()),
                  (literal, site) -> input(literal, site, need)),
              new Literal.Text("", argument.use.fields().place()));
      argument.values.put(graph, known);
    }
    binder.spend(Literals.size(known), known);
    return known;
  }

  /**
   * What the use gives for that input: all of it, or for {@code in#} the source at the copy's
   * place.
   */
  private List<Literal> select(Reference name, GroupArgument argument, BindingSite site, Need need)
      throws BadValue {
    Literal given = given(argument, site.graph());
    if (Literals.isBlank(given) || given.items().isEmpty()) {
      if (need.isOptional) {
        return List.of();
      }
      throw missing(argument);
    } else if (!name.isOwnCopy()) {
      return given.items();
    } else if (site.n() == 0) {
      throw notACopy(name.text);
    }
    List<Literal> each = oneByOne(given, site.graph());
    if (site.n() > each.size()) {
      throw new BadValue(
          "copy %d has no source, since '%s' is given only %d"
              .formatted(site.n(), argument.key, each.size()),
          name.text);
    }
    return List.of(each.get(site.n() - 1));
  }

  private static BadValue missing(GroupArgument argument) {
    Class<? extends Frame> kind = argument.take.kind();
    BadValue missing =
        new BadValue(
            "'%s' is missing; name a module%s"
                .formatted(argument.key, kind == null ? "" : " that gives " + Shape.kindName(kind)),
            argument.use.fields());
    argument.use.refuse(missing);
    return missing;
  }

  /** The items, with each copy by itself. */
  private List<Literal> oneByOne(Literal given, Scope graph) throws BadValue {
    List<Literal> all = new ArrayList<>();
    for (Literal item : given.items()) {
      List<Source> found = Source.find(graph, item.text("the name of a module"));
      binder.spend(found.size(), item);
      found.forEach(
          each -> all.add(found.size() == 1 ? item : ((Literal.Text) item).standIn(each.name())));
    }
    return all;
  }

  private static Literal.Text module(Reference name, BindingSite site) throws BadValue {
    Scope scope = site.scope().declaring(name.stem());
    String local = name.text.value().strip();
    if (local.contains(Copies.OWN)) {
      if (site.n() == 0) {
        throw notACopy(name.text);
      }
      local = local.replace(Copies.OWN, Integer.toString(site.n()));
      Scope copies = scope;
      scope = site.scope().declaring(Names.canonical(local.split("\\.", 2)[0]));
      if (copies != null && (scope == null || copies.members.containsKey(name.stem()))) {
        throw noSuchCopy(name, copies, site.n());
      }
    }
    if (scope == null && site.scope().writtenIn() != null && !name.stem().equals(Catalog.MASTER)) {
      throw new BadValue(
          "there is no module '%s'%s"
              .formatted(name.stem(), Names.suggest(name.stem(), site.scope().names().toList())),
          name.text);
    }
    String bound = scope == null ? local : scope.nameFor(site.graph(), local);
    return bound.equals(name.text.value().strip()) ? name.text : name.text.standIn(bound);
  }

  private static BadValue noSuchCopy(Reference name, Scope scope, int n) {
    Member broken = scope.members.get(name.stem());
    List<Member> copies = scope.copies.get(name.stem());
    return new BadValue(
        broken != null && !broken.mistakes.isEmpty()
            ? GraphReader.CONSEQUENCE
            : copies == null
                ? "'" + name.stem() + "' has no copies; leave out the #"
                : "there is no module '%s%d', since '%s' has only %d copies"
                    .formatted(name.stem(), n, name.stem(), copies.size()),
        name.text);
  }

  static BadValue notACopy(Literal name) {
    return new BadValue(
        name.found() + " needs the number of a copy, but this is none; it takes 'copies'", name);
  }

  /**
   * A live formula, or a list or a mapping of them.
   *
   * @param isMapped whether the result passes through a range
   */
  Literal formulas(Literal literal, BindingSite site, boolean isMapped) throws BadValue {
    if (site.isPlain()) {
      return literal;
    } else if (literal instanceof Literal.Items items) {
      List<Literal> bound = new ArrayList<>();
      for (Literal item : items.values()) {
        bound.add(formulas(item, site, isMapped));
      }
      return new Literal.Items(List.copyOf(bound), items.place());
    } else if (literal instanceof Literal.Fields fields) {
      Literal.Fields bound = fields;
      for (Map.Entry<String, Literal.Field> field : fields.values().entrySet()) {
        bound = bound.with(field.getKey(), formulas(field.getValue().value(), site, isMapped));
      }
      return bound;
    }
    return formula((Literal.Text) literal, site, isMapped);
  }

  Literal.Text formula(Literal.Text text, BindingSite site, boolean isMapped) throws BadValue {
    Predicate<String> isName =
        word -> site.isNumber(word) || site.scope().declaring(word.replace(Copies.OWN, "")) != null;
    Formula formula = binder.parse(text, isName);
    boolean isWhole =
        formula.names().size() == 1
            && formula.names().get(0).text().value().equals(text.value().strip());
    GroupUse.Following how =
        TO_HERTZ.matcher(text.value()).find()
            ? GroupUse.Following.AS_PITCH
            : isWhole && !isMapped ? GroupUse.Following.AS_IT_IS : GroupUse.Following.MAPPED;
    Map<Formula.Name, Literal.Text> bound = new HashMap<>();
    Set<String> known = new HashSet<>(Set.of(Catalog.MASTER));
    for (Formula.Name name : formula.names()) {
      Literal.Text other = isName.test(name.module()) ? value(name, site, how) : null;
      if (other != null) {
        bound.put(name, other);
        known.add(name.module());
      } else if (name.module().equals(Copies.NUMBER)) {
        throw notACopy(name.text());
      }
    }
    if (bound.size() < formula.names().size() && site.scope().writtenIn() != null) {
      checkNames(
          formula,
          "module or parameter",
          Stream.concat(site.scope().names(), known.stream()).distinct().toList());
    }
    return formula.rewrite(bound::get);
  }

  /** What a name in a live formula becomes; null if it is a note after all, such as F#. */
  private Literal.@Nullable Text value(
      Formula.Name written, BindingSite site, GroupUse.Following how) throws BadValue {
    Reference name = new Reference(written.text());
    GroupArgument argument = site.scope().argument(name.stem());
    if (site.isNumber(name.head())) {
      return Binder.number(site, name.text);
    } else if (argument == null) {
      boolean isNote = name.head().matches(site.n() == 0 ? "[a-g]#.*" : "[a-g]#.+");
      return isNote ? null : module(name, site);
    } else if (!argument.isInput()) {
      argument.followers.put(site.address(), how);
      return name.text.standIn(argument.scope().nameFor(site.graph(), argument.key) + name.rest());
    }
    List<Literal> given = select(name, argument, site, new Need(false, false));
    if (name.isOwnCopy()
        || oneByOne(given(argument, argument.scope().graph()), argument.scope().graph()).size()
            == 1) {
      return name.text.standIn(given.get(0).text("the name of a module") + name.rest());
    }
    argument.isJoined = true;
    return name.text.standIn(argument.scope().nameFor(site.graph(), argument.key) + name.rest());
  }

  /** Refuses a name that is none of those, and no note either, with the nearest that is. */
  static void checkNames(Formula formula, String noun, List<String> names) throws BadValue {
    Program unused =
        formula.compile(
            Unit.NONE,
            new Formula.Scope() {
              @Override
              public Collection<String> names() {
                return names;
              }

              @Override
              public String noun() {
                return noun;
              }

              @Override
              public void bind(Formula.Name name, Program.Builder program) {
                program.number(0);
              }
            });
  }
}
