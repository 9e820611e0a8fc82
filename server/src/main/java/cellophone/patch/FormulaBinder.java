package cellophone.patch;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Unit;
import cellophone.api.Values;
import cellophone.api.internal.Formula;
import cellophone.formula.Operator;
import cellophone.formula.Program;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Binds the names in the formulas of one module to ports, and makes its {@link FormulaPlan}. */
final class FormulaBinder implements Formula.Scope {
  private final PortResolver resolver;

  /** In a voice, the binder of the holding module, which reads all that is outside. */
  private final @Nullable FormulaBinder holder;

  private final Collection<String> names;
  private final List<FormulaPlan.Source> sources = new ArrayList<>();
  private final List<FormulaPlan.Slot> slots = new ArrayList<>();
  private final List<Program> programs = new ArrayList<>();

  /** The index of each source and of each slot. */
  private final Map<Record, Integer> indices = new HashMap<>();

  FormulaBinder(PortResolver resolver) {
    this(resolver, null, resolver.names());
  }

  /**
   * For a module in a voice.
   *
   * @param names those inside the voice and those outside
   */
  FormulaBinder(PortResolver resolver, @Nullable FormulaBinder holder, Collection<String> names) {
    this.resolver = resolver;
    this.holder = holder;
    this.names = names;
  }

  /** Adds one formula, and returns this binder. The unit is as for {@link Formula#compile}. */
  FormulaBinder add(Literal formula, Unit unit) throws BadValue {
    programs.add(Formula.parse(formula, names::contains).compile(unit, this));
    return this;
  }

  FormulaPlan plan() {
    return new FormulaPlan(List.copyOf(sources), List.copyOf(slots), List.copyOf(programs));
  }

  @Override
  public Collection<String> names() {
    return names;
  }

  @Override
  public String noun() {
    return "module";
  }

  @Override
  public void bind(Formula.Name name, Program.Builder program) throws BadValue {
    FormulaBinder owner =
        holder == null || resolver.names().contains(name.module()) ? this : holder;
    Operator aggregate = name.aggregate();
    List<Literal> copies =
        aggregate == null ? List.of(name.text()) : owner.resolver.oneByOne(name.text());
    for (Literal copy : copies) {
      Optional<PortRef> whole =
          aggregate == null ? Optional.empty() : owner.resolver.wholePort(copy);
      if (whole.isPresent()) {
        int source = source(owner, whole.get(), copy);
        program.slot(slot(source, 0, aggregate), sources.get(source).shape().size());
      } else {
        PortResolver.ValueRef value = owner.resolver.namedValue(copy);
        program.slot(slot(source(owner, value.source(), copy), value.index(), null), 1);
      }
    }
    if (aggregate != null) {
      program.merge(aggregate, copies.size());
    }
  }

  private int source(FormulaBinder owner, PortRef port, Literal where) throws BadValue {
    int outerIndex = owner.equals(this) ? -1 : owner.source(owner, port, where);
    return indexIn(
        sources,
        new FormulaPlan.Source(
            port, owner.resolver.shape(port, where).as(Values.class), false, outerIndex));
  }

  private int slot(int source, int index, @Nullable Operator aggregate) {
    return indexIn(slots, new FormulaPlan.Slot(source, index, aggregate));
  }

  private <T extends Record> int indexIn(List<T> list, T item) {
    int index = indices.computeIfAbsent(item, added -> list.size());
    if (index == list.size()) {
      list.add(item);
    }
    return index;
  }
}
