package cellophone.harness;

import cellophone.api.Audio;
import cellophone.api.BadValue;
import cellophone.api.Frame;
import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.api.Notes;
import cellophone.api.Place;
import cellophone.api.Shape;
import cellophone.api.Types;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The settings that a test gave one module, and the reasons to refuse them. */
final class Settings {
  private final Literal.Fields fields;
  private final Map<String, ModuleRunner> modules;
  private final Set<String> declared = new LinkedHashSet<>();
  private final Set<String> settable = new LinkedHashSet<>();
  private final List<String> refusals = new ArrayList<>();

  Settings(String text, Path folder, Map<String, ModuleRunner> modules) {
    fields = FlowReader.settings(text, Place.of("settings", folder));
    this.modules = modules;
  }

  @Nullable Literal given(String name) {
    return fields.get(name);
  }

  /** Takes the name of a port, parameter, trigger or action. */
  String declare(String name) {
    if (!name.equals(Names.canonical(name)) || !declared.add(name)) {
      throw new IllegalArgumentException("the name '" + name + "' is taken or not in lower case");
    }
    return name;
  }

  /** Declares a setting. It is empty where it is left out or refused. */
  <T> Optional<T> read(String name, Types.Reading<T> reading) {
    settable.add(declare(name));
    Literal literal = given(name);
    try {
      return literal == null ? Optional.empty() : Optional.of(reading.read(literal));
    } catch (BadValue e) {
      refuse(name, e.why());
      return Optional.empty();
    }
  }

  /**
   * Declares an input, and finds the outputs that are named for it.
   *
   * @throws RefusedException at once, since declaring cannot go on without the input's shape
   */
  List<OutputPort<?>> sources(String name, List<Class<? extends Frame>> kinds, boolean required) {
    settable.add(declare(name));
    Literal literal = given(name);
    String wanted = String.join(" or ", kinds.stream().map(Shape::kindName).toList());
    List<OutputPort<?>> sources = new ArrayList<>();
    try {
      for (Literal item : literal == null ? List.<Literal>of() : literal.items()) {
        OutputPort<?> source = source(item, name);
        Class<?> kind = source.shape().kind();
        if (!kinds.contains(kind)) {
          throw new BadValue(
              "it takes "
                  + wanted
                  + ", but "
                  + item.found()
                  + " gives "
                  + source.shape().kindName(),
              item);
        } else if (!sources.isEmpty()
            && (kind != sources.get(0).shape().kind()
                || (kind != Audio.class && kind != Notes.class))) {
          throw new BadValue(
              "only audio and notes can come from several modules at once in a harness", item);
        }
        sources.add(source);
      }
    } catch (BadValue e) {
      throw refused(name, e.why());
    }
    if (sources.isEmpty() && required) {
      throw refused(name, "it is missing; name a module that gives " + wanted);
    }
    return sources;
  }

  /** Finds {@code module.port}. A bare name prefers an output that is called as the input is. */
  private OutputPort<?> source(Literal literal, String input) throws BadValue {
    String[] parts = Names.canonical(literal.text("the name of a module")).split("\\.", 2);
    ModuleRunner module = modules.get(parts[0]);
    if (module == null) {
      throw new BadValue(
          "no module '" + parts[0] + "' has been added" + Names.suggest(parts[0], modules.keySet()),
          literal);
    }
    OutputPort<?> port = module.setup().outputs().get(parts.length == 1 ? input : parts[1]);
    if (port == null && parts.length > 1) {
      throw new BadValue("'" + parts[0] + "' has no output '" + parts[1] + "'", literal);
    }
    return port == null ? module.firstOutput() : port;
  }

  void refuse(String name, String why) {
    refusals.add(name + ": " + why);
  }

  private RefusedException refused(String name, String why) {
    refuse(name, why);
    return new RefusedException(refusals);
  }

  /** After the module has declared itself. */
  void requireAccepted() {
    for (String key : fields.values().keySet()) {
      if (!settable.contains(key)) {
        refuse(key, "unknown key" + Names.suggest(key, settable));
      }
    }
    if (!refusals.isEmpty()) {
      throw new RefusedException(refusals);
    }
  }
}
