package cellophone.patch.saving;

import static java.util.Objects.requireNonNull;

import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.patch.BadPatch;
import cellophone.patch.Catalog;
import cellophone.patch.Composition;
import cellophone.patch.GroupUse;
import cellophone.patch.ModulePath;
import cellophone.patch.PatchSource;
import cellophone.patch.TempoModule;
import cellophone.patch.TempoSettings;
import cellophone.patch.WrittenValues;
import cellophone.patch.YamlReader;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the keys under which a patch's own file has, or would have, each parameter's value. */
final class ValuePlaces {
  private static final String MODULES = "modules";

  /** A value that has no place in the file. The message is the reason. */
  static final class Unwritable extends Exception {
    private static final long serialVersionUID = 1;

    Unwritable(String why) {
      super(why, null, false, false);
    }

    String why() {
      return requireNonNull(getMessage());
    }
  }

  final WrittenValues values;
  final YamlTree tree;

  /** The text as it is read, without any flag. */
  final Literal document;

  private final Composition composition;

  /** The canonical addresses that share each place: those of copies, and of a group's uses. */
  private final Map<List<String>, List<String>> sharers = new HashMap<>();

  /** For each setting that takes its value from a group's parameter, the address of that. */
  private final Map<String, String> drivers = new HashMap<>();

  ValuePlaces(WrittenValues values) throws BadPatch {
    this.values = values;
    PatchSource source = values.patch().source();
    document = YamlReader.file(source.text(), source.origin(), new ArrayList<>());
    tree = new YamlTree(source.text());
    composition = values.patch().composition();
    composition.groups().forEach(this::addDrivers);
    for (String address : values.entries().keySet()) {
      try {
        sharers.computeIfAbsent(path(address), path -> new ArrayList<>()).add(address);
      } catch (Unwritable elsewhere) {
        // Then nothing in this file can change it.
      }
    }
  }

  private void addDrivers(String use, GroupUse group) {
    group
        .parameters()
        .forEach(
            (name, wiring) ->
                Stream.of(wiring.feeds(), wiring.shapes(), wiring.followers().keySet())
                    .flatMap(each -> each.stream())
                    .forEach(address -> drivers.put(address, "/" + use + "/" + name)));
  }

  WrittenValues.Entry entry(String address) {
    return requireNonNull(values.entries().get(address));
  }

  /** The canonical addresses whose value is at those canonical keys. */
  List<String> addressesAt(List<String> path) {
    return sharers.getOrDefault(path, List.of());
  }

  /** The number of the copy that the address lies in; 0 if there is none. */
  int copyNumber(String address) {
    return composition.copyNumber(entry(address).owner());
  }

  /** The group's parameter that gives that setting its value; null if none does. */
  @Nullable String driver(String address) {
    return drivers.get(address);
  }

  /** What the file has at those canonical keys; null if nothing. */
  @Nullable Literal literalAt(List<String> path) {
    Literal literal = document;
    for (String key : path) {
      literal = literal instanceof Literal.Fields fields ? fields.get(key) : null;
    }
    return literal;
  }

  /**
   * The keys at which the default voice has to be written out before that value has a place; null
   * if it lies in none.
   */
  @Nullable List<String> defaultVoice(String address) throws Unwritable {
    WrittenValues.Entry entry = entry(address);
    if (!entry.parameter().isNested()) {
      return null;
    }
    List<String> path = append(path(entry.module().path()), MODULES);
    return literalAt(path) == null ? path : null;
  }

  /** The canonical keys of the value at a canonical address. */
  List<String> path(String address) throws Unwritable {
    WrittenValues.Entry entry = entry(address);
    String name = entry.parameter().path().name();
    if (!entry.module().key().equals(Catalog.MASTER)) {
      return append(path(entry.owner()), name);
    }
    List<String> own = List.of(Catalog.MASTER, name);
    String key = TempoSettings.keyOf(name);
    if (key == null || literalAt(own) != null) {
      return own;
    } else if (literalAt(List.of(TempoSettings.KEY)) instanceof Literal.Text) {
      // The short form has room for the bpm alone.
      return name.equals(TempoModule.TEMPO) ? List.of(TempoSettings.KEY) : own;
    }
    return List.of(TempoSettings.KEY, key);
  }

  private List<String> path(ModulePath module) throws Unwritable {
    Composition.Location location =
        composition
            .locate(module)
            .orElseThrow(() -> new Unwritable("its module is not written out in the patch"));
    Literal.Text group = location.group();
    PatchSource source = values.patch().source();
    if (group != null && !group.place().source().equals(source.origin().source())) {
      String file = group.place().source();
      boolean isIncluded = source.includes().keySet().stream().anyMatch(file::endsWith);
      throw new Unwritable(
          "it lies inside the group '%s', which is %s; a scene can hold it"
              .formatted(
                  Names.canonical(group.value()), isIncluded ? "written in " + file : "built in"));
    }
    return location.keys();
  }

  static List<String> append(List<String> path, String key) {
    return Stream.concat(path.stream(), Stream.of(key)).toList();
  }
}
