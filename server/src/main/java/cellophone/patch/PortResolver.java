package cellophone.patch;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.api.Shape;
import cellophone.api.Values;
import java.util.List;
import java.util.Optional;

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

  private final Modules modules;

  PortResolver(Modules modules) {
    this.modules = modules;
  }

  /** A resolver with no modules, for describing a type outside any patch. */
  static PortResolver none() {
    return new PortResolver(
        (name, where) -> {
          throw new BadValue("there are no modules", where);
        });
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
    return modules.find(source.module(), where).output(source.port()).orElseThrow().shape();
  }

  /** The value that {@code module[.port][.value]} names. */
  ValueRef value(Literal literal) throws BadValue {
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
      throw new BadValue("'" + module.name() + "' has no value '" + value + "'" + choices, literal);
    }
    return new ValueRef(new PortRef(module.key(), output.name()), index);
  }

  private static ModulePlan.Output first(ModulePlan module, Literal where) throws BadValue {
    if (module.outputs().isEmpty()) {
      throw new BadValue("'" + module.name() + "' has no output", where);
    }
    return module.outputs().get(0);
  }

  private static List<String> parts(Literal literal) throws BadValue {
    return List.of(Names.canonical(literal.text("the name of a module")).split("\\.", -1));
  }
}
