package cellophone.patch;

import static java.util.Objects.requireNonNull;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Names;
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
import org.jspecify.annotations.Nullable;

/**
 * The patch's {@code scenes} key. An edit never changes the scenes themselves, so an edited patch
 * shares the entries, and checks only the entries that involve a module that has changed.
 */
public final class SceneTable {
  private static final String KEY = "scenes";
  private static final Map<String, Object> SCHEMA =
      Map.of("type", "object", "additionalProperties", Map.of("type", "object"));

  private static final int MAX_PATTERNS = 1000;
  private static final int MAX_MATCHES = 250_000;

  /** Enough for the most patterns, of 20 characters, each tried on every module. */
  private static final long MAX_WORK = 25_000_000;

  /**
   * A value for one address.
   *
   * @param pattern the pattern that has matched the address; null if it is written so
   */
  private record Entry(Literal.Field field, Literal.@Nullable Text pattern) {}

  private final Map<String, Scene> scenes;

  /** The entries, by the module that they set. */
  private final Map<String, List<Entry>> byTarget;

  /** The entries that follow a value, by the module that gives it. */
  private final Map<String, List<Entry>> bySource;

  private final List<Mistake> warnings;
  private final List<FileDigest> files;
  private final Composition composition;
  private final ScenePatterns patterns;
  private int matches;

  private SceneTable(
      List<FileDigest> files, Map<String, ModulePlan> modules, Composition composition) {
    scenes = new LinkedHashMap<>();
    byTarget = new HashMap<>();
    bySource = new HashMap<>();
    warnings = new ArrayList<>();
    this.files = files;
    this.composition = composition;
    patterns = new ScenePatterns(modules, composition);
  }

  /** An edit may add or remove parameters, so patterns are matched anew. */
  private SceneTable(SceneTable table, Map<String, ModulePlan> edited, Composition composition) {
    scenes = table.scenes;
    byTarget = table.byTarget;
    bySource = table.bySource;
    warnings = table.warnings;
    files = table.files;
    this.composition = composition;
    patterns = new ScenePatterns(edited, composition);
  }

  static SceneTable read(Section keys, Map<String, ModulePlan> modules, PortResolver resolver) {
    Literal all =
        keys.parsed(
            KEY,
            SCHEMA,
            literal -> literal,
            "Values that are recalled together, by address or pattern.");
    SceneTable table =
        new SceneTable(
            all == null ? List.of() : FileDigest.findIn(all).toList(),
            modules,
            resolver.composition());
    Map<String, Object> printed = new LinkedHashMap<>();
    if (all != null) {
      keys.inner(all)
          .fields()
          .values()
          .forEach(
              (key, scene) ->
                  printed.put(scene.key().value(), table.readScene(keys, key, scene, resolver)));
    }
    if (table.patterns.count() > 0) {
      keys.keep(KEY, printed);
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
    Set<Entry> entries = Collections.newSetFromMap(new IdentityHashMap<>());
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
    for (Entry entry : entries) {
      boolean unused =
          entry.pattern == null ? check(keys, entry.field, resolver) : fits(keys, entry, resolver);
    }
    return new SceneTable(table, edited, resolver.composition());
  }

  /** The files that the scenes name. */
  public List<FileDigest> files() {
    return files;
  }

  /** By canonical name. */
  Map<String, Scene> scenes() {
    return Collections.unmodifiableMap(scenes);
  }

  /** The entries that never count. */
  List<Mistake> warnings() {
    return Collections.unmodifiableList(warnings);
  }

  /**
   * What a scene's canonical key sets: a pattern's matches, or the address in each of its copies.
   */
  List<String> addresses(String key) {
    try {
      return AddressPattern.isPattern(key) ? patterns.find(key) : composition.expand(key);
    } catch (BadValue refusedWhenItWasRead) {
      return List.of();
    }
  }

  /** Returns the scene as it is printed, with its patterns written out. */
  private Map<String, Object> readScene(
      Section keys, String name, Literal.Field scene, PortResolver resolver) {
    Map<String, Literal> values = new LinkedHashMap<>();
    Map<String, Literal.Field> entries = new LinkedHashMap<>();
    Map<String, String> winners = new HashMap<>();
    for (Literal.Field entry : keys.inner(scene.value()).fields().values().values()) {
      String key = Names.canonical(entry.key().value());
      if (AddressPattern.isPattern(key)
          ? checkPattern(keys, key, entry.key())
          : checkAddress(keys, key, entry, resolver)) {
        values.put(key, entry.value());
        entries.put(key, entry);
        addresses(key).forEach(address -> winners.put(address, key));
      }
    }
    Map<String, Object> printed = new LinkedHashMap<>();
    entries.forEach(
        (key, entry) -> {
          List<String> all = addresses(key);
          List<String> won =
              all.stream().filter(address -> key.equals(winners.get(address))).toList();
          Object plain = Literals.toPlain(entry.value());
          if (AddressPattern.isPattern(key)) {
            checkMatches(keys, entry, won, resolver);
            won.forEach(address -> printed.put(address, plain));
          } else if (!won.isEmpty()) {
            printed.put(entry.key().value(), plain);
          }
          if (won.isEmpty() && !all.isEmpty()) {
            warnings.add(
                new Mistake(
                    entry.key().place(),
                    "this entry never counts, since '%s' overrides it; write an exception after the entry that it departs from"
                        .formatted(winners.get(all.get(0)))));
          }
        });
    scenes.put(name, new Scene(scene.key().value().strip(), values));
    return printed;
  }

  private boolean checkAddress(
      Section keys, String key, Literal.Field entry, PortResolver resolver) {
    index(new Entry(entry, null));
    return resolver.isLeftOutAddress(key, entry.key()) || check(keys, entry, resolver);
  }

  /** Returns whether the pattern can be used. Only the first that passes a limit is named. */
  private boolean checkPattern(Section keys, String key, Literal.Text written) {
    if (patterns.count() > MAX_PATTERNS || matches > MAX_MATCHES || patterns.work() > MAX_WORK) {
      return false;
    }
    String why;
    try {
      int count = patterns.find(key).size();
      matches += count;
      if (patterns.count() > MAX_PATTERNS) {
        why = "the scenes have more than the limit of 1,000 different patterns";
      } else if (matches > MAX_MATCHES) {
        why = "together, the scenes' patterns pass the limit of 250,000 matches";
      } else if (patterns.work() > MAX_WORK) {
        why = "the scenes' patterns are too many and too long to match in a patch of this size";
      } else if (count == 0 && patterns.hasAllModules()) {
        why =
            "no address matches the pattern "
                + written.found()
                + "; * stays within one part of an address, and // skips any number of parts";
      } else {
        return true;
      }
    } catch (BadValue e) {
      why = e.why();
    }
    keys.refuse(new BadValue(why, written));
    return false;
  }

  /** Checks a pattern's value for each of those addresses, up to the first that it does not fit. */
  private void checkMatches(
      Section keys, Literal.Field entry, List<String> addresses, PortResolver resolver) {
    for (String address : addresses) {
      Entry match =
          new Entry(
              new Literal.Field(new Literal.Text(address, entry.key().place()), entry.value()),
              entry.key());
      index(match);
      if (!fits(keys, match, resolver)) {
        return;
      }
    }
  }

  /** A match whose parameter an edit has removed is no longer one, and so no mistake. */
  private static boolean fits(Section keys, Entry match, PortResolver resolver) {
    List<Mistake> found = new ArrayList<>();
    if (!check(new Section(keys.fields(), found), match.field, resolver)) {
      return true;
    }
    String prefix =
        requireNonNull(match.pattern).found() + " matches " + match.field.key().value() + ": ";
    // A source that is left out or broken is known by the wording of its mistake.
    keys.refuse(
        found.stream()
            .map(
                each ->
                    each.why().equals(Omissions.LEFT_OUT)
                            || GraphReader.rootCauses(List.of(each)).isEmpty()
                        ? each
                        : new Mistake(each.place(), prefix + each.why()))
            .toList());
    return found.isEmpty();
  }

  private void index(Entry entry) {
    for (String address : composition.expand(Names.canonical(entry.field.key().value()))) {
      byTarget.computeIfAbsent(composition.moduleOf(address), key -> new ArrayList<>()).add(entry);
    }
    if (entry.field.value() instanceof Literal.Fields follow) {
      Follow.sourceModules(follow)
          .forEach(source -> bySource.computeIfAbsent(source, key -> new ArrayList<>()).add(entry));
    }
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
        Optional<Follow> unused = Follow.read(follow, numeric, resolver::check);
        follow.refuseUnknownKeys();
      }
    } else if (parameter instanceof Parameter.Settable settable
        && settable.type() instanceof EndpointType endpoint
        && !endpoint.scenesMaySet()) {
      keys.refuse(new BadValue("a scene cannot change where a module sends to", value));
    } else if (parameter instanceof Parameter.Action) {
      keys.refuse(
          new BadValue(
              "a scene holds values and triggers; use 'send' in a cue or a rule for this", value));
    } else {
      Object unused =
          keys.read(
              parameter instanceof Parameter.Settable settable
                  ? settable::read
                  : Types.SWITCH::read,
              value);
    }
  }
}
