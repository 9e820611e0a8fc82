package cellophone.patch;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.api.Type;
import cellophone.api.Types;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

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
    Set<Literal.Field> entries = Collections.newSetFromMap(new IdentityHashMap<>());
    previous
        .modules()
        .forEach(
            (key, before) -> {
              ModulePlan after = edited.get(key);
              if (after == null || !after.parameters().equals(before.parameters())) {
                entries.addAll(table.byTarget.getOrDefault(key, List.of()));
              }
              if (after == null || !after.outputs().equals(before.outputs())) {
                // A follower names a module inside a group, or a copy, by another first name.
                String first = ModulePath.parse(key).first();
                String shared =
                    Names.canonical(previous.composition().shared("/" + first).substring(1));
                Stream.of(first, shared)
                    .forEach(name -> entries.addAll(table.bySource.getOrDefault(name, List.of())));
              }
            });
    entries.forEach(entry -> check(keys, entry, resolver));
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
      if (resolver.isLeftOutAddress(address, entry.key()) || check(keys, entry, resolver)) {
        values.put(address, entry.value());
      }
      Composition composition = resolver.composition();
      for (String each : composition.expand(address)) {
        index(byTarget, composition.moduleOf(each), entry);
      }
      if (entry.value() instanceof Literal.Fields follow) {
        Follow.sourceModules(follow).forEach(source -> index(bySource, source, entry));
      }
    }
    return new Scene(scene.key().value().strip(), values);
  }

  private static void index(
      Map<String, List<Literal.Field>> index, String module, Literal.Field entry) {
    index.computeIfAbsent(module, key -> new ArrayList<>()).add(entry);
  }

  /**
   * Checks an entry for each copy that it names, up to the first that has a mistake.
   *
   * @return whether its address is that of a parameter
   */
  private static boolean check(Section keys, Literal.Field entry, PortResolver resolver) {
    List<Mistake> found = new ArrayList<>();
    Section own = new Section(keys.fields(), found);
    boolean exists = true;
    for (String address : resolver.composition().expand(Names.canonical(entry.key().value()))) {
      if (found.isEmpty() && !resolver.isLeftOutAddress(address, entry.key())) {
        ParameterRef target =
            own.read(
                each -> ParameterRef.read(each, resolver),
                new Literal.Text(address, entry.key().place()));
        Literal value =
            own.read(each -> resolver.composition().valueAt(address, each), entry.value());
        exists = target != null;
        if (target != null && value != null) {
          check(own, target.parameter(), value, resolver);
        }
      }
    }
    keys.refuse(found);
    return exists;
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
