package cellophone.patch;

import static java.util.Objects.requireNonNullElse;

import cellophone.api.Literal;
import cellophone.api.Place;
import cellophone.api.TextFiles;
import cellophone.support.Json;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * Everything that a patch is read from, so that it can be read again later or on another machine.
 *
 * @param includes the texts of included files, by their path from the patch's folder. A file that
 *     is not among them is read from the disk. The source of a {@link Patch} has all that it uses.
 *     Under keys with a star, it also has the {@link FolderListings}.
 * @param edits the changes that messages and scenes have made since, oldest first
 */
public record PatchSource(
    String text,
    Place origin,
    Map<String, String> includes,
    List<FlagOverride> flags,
    List<Edit> edits) {
  /** The key of the included texts in the stored form, which is absent if there are none. */
  public static final String INCLUDES = "includes";

  public static final int MAX_BYTES = YamlReader.MAX_BYTES;

  /** A source whose included files are yet to be read. */
  public PatchSource(String text, Place origin, List<FlagOverride> flags, List<Edit> edits) {
    this(text, origin, Map.of(), flags, edits);
  }

  /**
   * A new value for one key of one module.
   *
   * @param replaced what the file says there, in {@link Literals} form
   */
  public record Edit(String module, String key, Literal value, Object replaced) {
    String address() {
      return ModulePath.parse(module).resolve(ParameterPath.parse(key)).address();
    }

    boolean hasSameTarget(Edit other) {
      return module.equals(other.module) && key.equals(other.key);
    }
  }

  public static PatchSource of(Path file, List<FlagOverride> flags) throws BadPatch {
    try {
      return new PatchSource(
          TextFiles.read(file, YamlReader.MAX_BYTES), originOf(file), flags, List.of());
    } catch (IOException e) {
      throw new BadPatch(originOf(file), "cannot read the patch: " + TextFiles.reason(e));
    }
  }

  public static Place originOf(Path file) {
    return Place.of(file.toString(), requireNonNullElse(file.toAbsolutePath().getParent(), file));
  }

  /**
   * What the texts say of each module, written out, by canonical name, in {@link Literals} form.
   */
  Map<String, Object> writtenModules(Catalog catalog) throws BadPatch {
    Map<String, Object> written = new HashMap<>();
    if (YamlReader.file(text, origin, new ArrayList<>()) instanceof Literal.Fields whole
        && whole.get("modules") instanceof Literal.Fields modules) {
      Expansion.of(
              modules, Includes.read(whole, this, catalog), List.of(), catalog, new ArrayList<>())
          .modules()
          .values()
          .forEach((key, field) -> written.put(key, Literals.toPlain(field.value())));
    }
    return written;
  }

  /** The files that it includes, also those that are missing or broken, by their paths. */
  public Map<String, Path> includedFiles() {
    return Includes.files(this);
  }

  /** Whether the patch's text and those of its included files are the other's. */
  public boolean hasSameTexts(PatchSource other) {
    return text.equals(other.text) && includes.equals(other.includes);
  }

  /** Whether the included files on this machine's disk still have these texts. */
  public boolean includesAreOnDisk() {
    try {
      for (Map.Entry<String, Path> file : includedFiles().entrySet()) {
        if (!TextFiles.read(file.getValue(), YamlReader.MAX_BYTES)
            .equals(includes.get(file.getKey()))) {
          return false;
        }
      }
      return true;
    } catch (IOException unreadable) {
      return false;
    }
  }

  PatchSource with(Edit edit) {
    Object replaced =
        edits.stream()
            .filter(edit::hasSameTarget)
            .map(Edit::replaced)
            .findFirst()
            .orElse(edit.replaced);
    return withEdits(
        Stream.concat(
                edits.stream().filter(each -> !edit.hasSameTarget(each)),
                Stream.of(new Edit(edit.module, edit.key, edit.value, replaced)))
            .toList());
  }

  /** Another text with the same included files and flags. No edit has been made to it. */
  public PatchSource withText(String other) {
    return new PatchSource(other, origin, includes, flags, List.of());
  }

  public PatchSource withEdits(List<Edit> all) {
    return new PatchSource(text, origin, includes, flags, all);
  }

  public PatchSource withFlags(List<FlagOverride> all) {
    return new PatchSource(text, origin, includes, all, edits);
  }

  public PatchSource withIncludes(Map<String, String> all) {
    return new PatchSource(text, origin, all, flags, edits);
  }

  /** The form in which states and journals store it. */
  public Map<String, Object> toJson() {
    Map<String, Object> json =
        new HashMap<>(
            Map.of(
                "text", text,
                "flags",
                    flags.stream()
                        .map(flag -> List.of(flag.flag(), flag.address(), flag.value()))
                        .toList(),
                "edits",
                    edits.stream()
                        .map(
                            edit ->
                                Map.of(
                                    "module",
                                    edit.module,
                                    "key",
                                    edit.key,
                                    "value",
                                    Literals.toPlain(edit.value),
                                    "replaced",
                                    edit.replaced,
                                    "message",
                                    edit.value.place().isMessage()))
                        .toList()));
    if (!includes.isEmpty()) {
      json.put(INCLUDES, includes);
    }
    return json;
  }

  /** The inverse of {@link #toJson}. File names in the result are relative to the given origin. */
  public static PatchSource fromJson(Json.Value written, Place origin) throws IOException {
    List<FlagOverride> flags = new ArrayList<>();
    for (Json.Value flag : written.get("flags").items()) {
      flags.add(new FlagOverride(flag.get(0).text(), flag.get(1).text(), flag.get(2).text()));
    }
    List<Edit> edits = new ArrayList<>();
    for (Json.Value edit : written.get("edits").items()) {
      Place place = edit.get("message").isTrue() ? Place.MESSAGE : origin;
      edits.add(
          new Edit(
              edit.get("module").text(),
              edit.get("key").text(),
              Literals.fromPlain(edit.get("value").plain(), place),
              edit.get("replaced").plain()));
    }
    return new PatchSource(written.get("text").text(), origin, includesIn(written), flags, edits);
  }

  /** The included texts of a stored form. */
  public static Map<String, String> includesIn(Json.Value written) throws IOException {
    Map<String, String> includes = new TreeMap<>();
    if (written.has(INCLUDES)) {
      for (String path : written.get(INCLUDES).plainFields().keySet()) {
        includes.put(path, written.get(INCLUDES).get(path).text());
      }
    }
    return includes;
  }
}
