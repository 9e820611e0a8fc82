package cellophone.patch;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.api.Type;
import cellophone.api.Types;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The patch's {@code scenes} key. An edit never changes the scenes themselves, so an edited patch
 * shares the table, and checks only the entries that involve a module that has changed.
 */
public final class SceneTable {
  private static final String KEY = "scenes";
  private static final Map<String, Object> SCHEMA =
      Map.of("type", "object", "additionalProperties", Map.of("type", "object"));

  private final Map<String, Scene> scenes = new LinkedHashMap<>();

  /** The entries, by the module that they set. */
  private final Map<String, List<Literal.Field>> byTarget = new HashMap<>();

  /** The entries that follow a value, by the module that gives it. */
  private final Map<String, List<Literal.Field>> bySource = new HashMap<>();

  private List<FileDigest> files = List.of();

  private SceneTable() {}

  static SceneTable read(Section keys, PortResolver resolver) {
    SceneTable table = new SceneTable();
    Literal all =
        keys.parsed(
            KEY, SCHEMA, literal -> literal, "Values that are recalled together, by address.");
    if (all != null) {
      table.files = FileDigest.findIn(all).toList();
      keys.inner(all)
          .fields()
          .values()
          .forEach((key, scene) -> table.scenes.put(key, table.readScene(keys, scene, resolver)));
    }
    if (table.scenes.size() > Scene.MAX_SCENES) {
      keys.refuse(KEY, "there are more than the limit of 256 scenes");
    }
    return table;
  }

  /** The table of a patch, checked against the modules of an edited copy. */
  static SceneTable recheck(
      Section keys, Patch previous, Map<String, ModulePlan> edited, PortResolver resolver) {
    SceneTable table = previous.automation().sceneTable();
    keys.keep(KEY, previous.settings().get(KEY));
    previous
        .modules()
        .forEach(
            (key, before) -> {
              ModulePlan after = edited.get(key);
              List<Literal.Field> entries = new ArrayList<>();
              if (after == null || !after.parameters().equals(before.parameters())) {
                entries.addAll(table.byTarget.getOrDefault(key, List.of()));
              }
              if (after == null || !after.outputs().equals(before.outputs())) {
                entries.addAll(table.bySource.getOrDefault(key, List.of()));
              }
              for (Literal.Field entry : entries) {
                readTarget(keys, entry, resolver)
                    .ifPresent(target -> check(keys, target.parameter(), entry.value(), resolver));
              }
            });
    return table;
  }

  /** The files that the scenes name. */
  public List<FileDigest> files() {
    return files;
  }

  /** By canonical name. */
  Map<String, Scene> scenes() {
    return Collections.unmodifiableMap(scenes);
  }

  private Scene readScene(Section keys, Literal.Field scene, PortResolver resolver) {
    Map<String, Literal> values = new LinkedHashMap<>();
    for (Literal.Field entry : keys.inner(scene.value()).fields().values().values()) {
      String address = Names.canonical(entry.key().value());
      if (resolver.isLeftOut(ModulePath.ofAddress(address).first(), entry.key())) {
        values.put(address, entry.value());
        continue;
      }
      readTarget(keys, entry, resolver)
          .ifPresent(
              target -> {
                check(keys, target.parameter(), entry.value(), resolver);
                values.put(target.address(), entry.value());
                index(byTarget, ModulePath.ofAddress(target.address()).first(), entry);
                if (entry.value() instanceof Literal.Fields follow) {
                  Follow.sourceModules(follow).forEach(source -> index(bySource, source, entry));
                }
              });
    }
    return new Scene(scene.key().value().strip(), values);
  }

  private static void index(
      Map<String, List<Literal.Field>> index, String module, Literal.Field entry) {
    index.computeIfAbsent(module, key -> new ArrayList<>()).add(entry);
  }

  private static Optional<ParameterRef> readTarget(
      Section keys, Literal.Field entry, PortResolver resolver) {
    return Optional.ofNullable(
        keys.read(address -> ParameterRef.read(address, resolver), entry.key()));
  }

  private static void check(
      Section keys, Parameter parameter, Literal value, PortResolver resolver) {
    if (parameter instanceof Parameter.Numeric numeric && value instanceof Literal.Fields) {
      // Inside a voice, the source can be resolved only when the scene is applied to the patch.
      if (!parameter.isNested()) {
        Section follow = keys.inner(value);
        Optional<Follow> unused = Follow.read(follow, numeric.type(), resolver::check);
        follow.refuseUnknownKeys();
      }
    } else if (parameter instanceof Parameter.Settable settable
        && settable.type() instanceof Endpoint.Permanent) {
      keys.refuse(new BadValue("a scene cannot change where a module sends to", value));
    } else if (parameter instanceof Parameter.Action) {
      keys.refuse(
          new BadValue(
              "a scene holds values and triggers; use 'send' in a cue or a rule for this", value));
    } else {
      Type<?> type =
          parameter instanceof Parameter.Settable settable ? settable.type() : Types.SWITCH;
      Object unused = keys.read(type::read, value);
    }
  }
}
