package cellophone.patch;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.api.Place;
import cellophone.api.TextFiles;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The groups that one file can name: its own, and those of the files that it includes. So what a
 * type means in an included file does not depend on who includes it.
 */
final class GroupLibrary {
  static final int MAX_DEPTH = 16;
  static final String KEY = "groups";
  static final String HELP = "Module types that are made of modules.";

  private static final String BUILT_IN_FILE = "groups.yaml";
  private static final GroupLibrary BUILT_IN = readBuiltIn();

  private final Map<String, GroupDefinition> groups = new LinkedHashMap<>();

  /** The patch's own library, for an included file that counts on groups from elsewhere. */
  private final @Nullable GroupLibrary patch;

  GroupLibrary(@Nullable GroupLibrary patch) {
    this.patch = patch;
  }

  private static GroupLibrary readBuiltIn() {
    try (InputStream in = requireNonNull(GroupLibrary.class.getResourceAsStream(BUILT_IN_FILE))) {
      List<Mistake> mistakes = new ArrayList<>();
      Literal whole =
          YamlReader.file(
              TextFiles.decode(in.readAllBytes()),
              Place.of("the built-in " + BUILT_IN_FILE, Path.of("")),
              mistakes);
      GroupLibrary library = new GroupLibrary(null);
      library.define(new Section(whole, mistakes));
      if (!mistakes.isEmpty()) {
        throw new BadPatch(mistakes);
      }
      return library;
    } catch (IOException | BadPatch broken) {
      throw new IllegalStateException(broken);
    }
  }

  /** The built-in groups whose names no plug-in has taken. */
  static List<GroupDefinition> builtIn(Catalog catalog) {
    return BUILT_IN.groups.values().stream()
        .filter(group -> catalog.lookUp(group.key()).isEmpty())
        .toList();
  }

  /** Reads a file's {@code groups}. */
  void define(Section file) {
    Literal written = file.raw(KEY, Schema.GROUPS, HELP);
    if (written == null) {
      return;
    }
    for (Literal.Field field : file.inner(written).fields().values().values()) {
      Section keys = file.inner(field.value());
      GroupDefinition group = GroupDefinition.read(field.key(), keys, this);
      keys.refuseUnknownKeys();
      Object unused = file.read(name -> ModuleNames.readInner(field.key()), field.key());
      groups.put(group.key(), group);
    }
  }

  /** Adds the groups of included files, except where this file has its own of that name. */
  void include(List<GroupLibrary> others, Section file) {
    Set<String> own = Set.copyOf(groups.keySet());
    for (GroupLibrary other : others) {
      other.groups.forEach(
          (key, group) -> {
            GroupDefinition first = groups.putIfAbsent(key, group);
            if (first != null && !own.contains(key) && !first.plain().equals(group.plain())) {
              file.refuse(
                  new BadValue(
                      "the group %s is also defined at %s; rename one, or define your own in the file that includes both"
                          .formatted(group.name().found(), Mistake.locate(first.name().place())),
                      group.name()));
            }
          });
    }
  }

  /**
   * The group that a type names, if any. A file's own groups come before the module types, and the
   * built-in ones after them.
   *
   * @param user the group in which the type is written. There its own name is that of a module
   *     type, if there is one, so that a group can wrap the type that it stands in for
   */
  Optional<GroupDefinition> find(String type, @Nullable GroupDefinition user, Catalog catalog) {
    GroupDefinition own = groups.get(type);
    if (catalog.lookUp(type).isPresent()) {
      return Optional.ofNullable(user != null && user.key().equals(type) ? null : own);
    }
    return Optional.ofNullable(own)
        .or(() -> Optional.ofNullable(patch).map(library -> library.groups.get(type)))
        .or(() -> Optional.ofNullable(BUILT_IN.groups.get(type)));
  }

  /** Those of the file and of the files that it includes. */
  List<GroupDefinition> own() {
    return List.copyOf(groups.values());
  }

  /** The names of all the groups that it can find. */
  Stream<String> names() {
    return Stream.concat(groups.keySet().stream(), BUILT_IN.groups.keySet().stream());
  }

  /** Refuses groups that hold themselves or are nested too deep, whether or not they are used. */
  void checkNesting(Catalog catalog) throws BadPatch {
    IdentityHashMap<GroupDefinition, Integer> heights = new IdentityHashMap<>();
    for (GroupDefinition group : groups.values()) {
      height(group.modules(), List.of(group), heights, catalog);
    }
  }

  /** How many groups deep the modules go. They are written in the last of the holders. */
  private static int height(
      Literal.Fields modules,
      List<GroupDefinition> holders,
      IdentityHashMap<GroupDefinition, Integer> heights,
      Catalog catalog)
      throws BadPatch {
    GroupDefinition user = holders.get(holders.size() - 1);
    int most = 0;
    for (Literal.Field module : modules.values().values()) {
      if (!(module.value() instanceof Literal.Fields keys
          && keys.get("type") instanceof Literal.Text type)) {
        continue;
      }
      GroupDefinition used =
          user.library().find(Names.canonical(type.value()), user, catalog).orElse(null);
      if (used != null) {
        List<GroupDefinition> deeper = nest(holders, used, type);
        if (!heights.containsKey(used)) {
          heights.put(used, 1 + height(used.modules(), deeper, heights, catalog));
        }
        most = Math.max(most, requireNonNull(heights.get(used)));
        checkDepth(holders.size() + most, holders.get(0), type);
      } else if (keys.get("modules") instanceof Literal.Fields inner) {
        most = Math.max(most, height(inner, holders, heights, catalog));
      }
    }
    return most;
  }

  /** The holders with one more group inside them, unless that closes a loop or is too deep. */
  @SuppressWarnings("ReferenceEquality") // two files may each have a group of one name
  static List<GroupDefinition> nest(
      List<GroupDefinition> holders, GroupDefinition used, Literal where) throws BadPatch {
    List<GroupDefinition> deeper = Stream.concat(holders.stream(), Stream.of(used)).toList();
    for (int i = 0; i < holders.size(); i++) {
      if (holders.get(i) == used) {
        throw new BadPatch(
            where.place(),
            "this closes a loop of groups (%s)"
                .formatted(
                    deeper.stream().skip(i).map(GroupDefinition::key).collect(joining(" holds "))));
      }
    }
    checkDepth(deeper.size(), deeper.get(0), where);
    return deeper;
  }

  private static void checkDepth(int depth, GroupDefinition outermost, Literal where)
      throws BadPatch {
    if (depth > MAX_DEPTH) {
      throw new BadPatch(
          where.place(),
          "within %s, groups are nested deeper than the limit of %d"
              .formatted(outermost.name().found(), MAX_DEPTH));
    }
  }
}
