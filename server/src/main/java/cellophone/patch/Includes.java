package cellophone.patch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Place;
import cellophone.api.TextFiles;
import cellophone.api.Types;
import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/** Reads the groups of a patch and of the files that it includes. Each file is read once. */
final class Includes {
  static final String KEY = "include";
  static final String HELP = "Files whose groups this one can use.";
  static final Map<String, Object> SCHEMA =
      Types.anyOf(Map.of("type", "string"), Types.listSchema(Map.of("type", "string")));

  private static final int MAX_FILES = 64;

  /**
   * What was read.
   *
   * @param texts as {@link PatchSource#includes} has them
   */
  record Result(GroupLibrary library, Map<String, String> texts) {}

  private final PatchSource source;
  private final List<Mistake> mistakes = new ArrayList<>();
  private final GroupLibrary patch = new GroupLibrary(null);
  private final Map<String, String> texts = new TreeMap<>();
  private final Map<String, GroupLibrary> libraries = new HashMap<>();

  /** The files that are being read, outermost first, by their paths from the patch's folder. */
  private final List<String> open = new ArrayList<>();

  private long bytes;

  private Includes(PatchSource source) {
    this.source = source;
  }

  /** Throws for any mistake, since each would also show wherever a group is used. */
  static Result read(Literal.Fields document, PatchSource source, Catalog catalog) throws BadPatch {
    Includes includes = new Includes(source);
    includes.readFile(
        source.origin().source().replaceFirst(".*[/\\\\]", ""), document, includes.patch);
    if (!includes.mistakes.isEmpty()) {
      throw new BadPatch(includes.mistakes);
    }
    includes.patch.checkNesting(catalog);
    return new Result(includes.patch, Collections.unmodifiableMap(includes.texts));
  }

  /** The files that the source includes or tries to, whatever mistakes it has, by their paths. */
  static Map<String, Path> files(PatchSource source) {
    Map<String, Path> files = new TreeMap<>();
    new Includes(source).listFiles("", source.text(), source.origin(), files);
    return files;
  }

  private void listFiles(String path, String text, Place origin, Map<String, Path> files) {
    Literal names;
    try {
      names =
          text.toLowerCase(Locale.ROOT).contains(KEY)
                  && YamlReader.file(text, origin, mistakes) instanceof Literal.Fields document
              ? document.get(KEY)
              : null;
    } catch (BadPatch broken) {
      return;
    }
    for (Literal name : Literals.itemsOrNone(names)) {
      try {
        String included = sibling(path, name);
        if (files.size() < MAX_FILES
            && bytes <= YamlReader.MAX_BYTES
            && files.putIfAbsent(included, file(included, name)) == null) {
          String inner = text(included, name);
          bytes += inner.length();
          listFiles(included, inner, origin(included, name), files);
        }
      } catch (BadValue reportedWhenThePatchIsRead) {
        // The other files can still be listed.
      }
    }
  }

  /** Where the file is, or where it would be. */
  private Path file(String path, Literal name) {
    try {
      return name.file();
    } catch (BadValue gone) {
      return requireNonNullElse(source.origin().folder(), Path.of("")).resolve(path);
    }
  }

  private void readFile(String path, Literal.Fields document, GroupLibrary library)
      throws BadPatch {
    Section keys = new Section(document, mistakes);
    library.define(keys);
    Literal names = document.get(KEY);
    List<GroupLibrary> included = new ArrayList<>();
    open.add(path);
    for (Literal name : Literals.itemsOrNone(names)) {
      try {
        included.add(include(name, path));
      } catch (BadValue e) {
        keys.refuse(e);
      }
    }
    open.remove(open.size() - 1);
    library.include(included.stream().distinct().toList(), keys);
  }

  private GroupLibrary include(Literal name, String includer) throws BadValue, BadPatch {
    String path = sibling(includer, name);
    if (open.contains(path)) {
      throw new BadValue(
          "this closes a loop of includes (%s includes %s)"
              .formatted(
                  String.join(" includes ", open.subList(open.indexOf(path), open.size())), path),
          name);
    } else if (libraries.containsKey(path)) {
      return requireNonNull(libraries.get(path));
    } else if (texts.size() == MAX_FILES) {
      throw new BadPatch(name.place(), "this passes the limit of 64 included files");
    }
    String text = text(path, name);
    bytes += text.getBytes(UTF_8).length;
    if (bytes > YamlReader.MAX_BYTES) {
      throw new BadPatch(name.place(), "together, the included files pass the limit of 1 MB");
    }
    texts.put(path, text);
    GroupLibrary library = new GroupLibrary(patch);
    libraries.put(path, library);
    Literal whole = YamlReader.file(text, origin(path, name), mistakes);
    if (!(whole instanceof Literal.Fields document)) {
      throw BadValue.expected("a file with 'groups:'", whole);
    }
    Section keys = new Section(document, mistakes);
    PatchReader.checkFormat(keys);
    if (document.get(GroupLibrary.KEY) == null && document.get(KEY) == null) {
      throw new BadValue(name.found() + " has no 'groups', and nothing else is included", name);
    }
    readFile(path, document, library);
    return library;
  }

  /** The path of a file that is named in another, with forward slashes on every system. */
  private static String sibling(String file, Literal name) throws BadValue {
    try {
      return Path.of(file)
          .resolveSibling(name.text("a file name").replace('\\', '/'))
          .normalize()
          .toString()
          .replace('\\', '/');
    } catch (InvalidPathException e) {
      throw new BadValue(name.found() + " cannot be a file name here: " + e.getReason(), name);
    }
  }

  private String text(String path, Literal name) throws BadValue {
    String stored = source.includes().get(path);
    try {
      return stored != null ? stored : TextFiles.read(name.file(), YamlReader.MAX_BYTES);
    } catch (IOException e) {
      throw new BadValue("cannot read " + name.found() + ": " + TextFiles.reason(e), name);
    }
  }

  /**
   * File names in an included file are relative to its own folder, even if only its text is here.
   */
  private Place origin(String path, Literal name) {
    Path file = file(path, name);
    String shownFolder = source.origin().source().replaceFirst("[^/\\\\]*$", "");
    return Place.of(
        Path.of(path).isAbsolute() ? path : shownFolder + path,
        requireNonNullElse(file.toAbsolutePath().getParent(), file));
  }
}
