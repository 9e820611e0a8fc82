package cellophone.patch;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Place;
import cellophone.recordings.FilePattern;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Rewrites the names of files and folders in an included file as the patch would write them. A
 * setting is printed and stored without its place, and is then read relative to the patch.
 */
record FileNames(Place origin) {

  Literal fromPatch(Literal literal) {
    if (literal instanceof Literal.Items items) {
      return new Literal.Items(
          items.values().stream().map(this::fromPatch).toList(), items.place());
    } else if (literal instanceof Literal.Fields fields) {
      Literal.Fields changed = fields;
      for (Map.Entry<String, Literal.Field> field : fields.values().entrySet()) {
        changed = changed.with(field.getKey(), fromPatch(field.getValue().value()));
      }
      return changed;
    }
    Literal.Text text = (Literal.Text) literal;
    return FileDigest.FILE_NAME.matcher(text.value()).matches()
            || text.value().matches(".*[/\\\\].*")
        ? pathFromPatch(text)
        : text;
  }

  /** For a text that is known to be a path, and so may be a folder's bare name. */
  Literal.Text pathFromPatch(Literal.Text text) {
    Place place = text.place();
    Path home = origin.folder();
    if (place.line() == 0
        || place.folder() == null
        || home == null
        || home.equals(place.folder())
        || text.value().isBlank()) {
      return text;
    }
    try {
      String name = nameFrom(home, text);
      return name == null
          ? text
          : new Literal.Text(
              name, new Place(place.source(), place.line(), place.column(), place.text(), home));
    } catch (BadValue | IOException | IllegalArgumentException notAFileInReach) {
      return text;
    }
  }

  /** Null if the text is absolute, or is a folder or a pattern without files. */
  private static @Nullable String nameFrom(Path home, Literal.Text text)
      throws BadValue, IOException {
    FilePattern pattern = FilePattern.of(text).orElse(null);
    if (pattern == null) {
      return Path.of(text.value().strip()).isAbsolute() ? null : relative(home, text.file());
    } else if (pattern.absolute() || pattern.find().isEmpty()) {
      return null;
    }
    String folder = relative(home, pattern.folder());
    return (folder.isEmpty() ? "." : folder)
        + "/"
        + (text.value().contains("*") ? pattern.names() : "");
  }

  private static String relative(Path home, Path file) throws IOException {
    Path relative = home.toAbsolutePath().normalize().relativize(file.toAbsolutePath().normalize());
    // Through a symbolic link, ".." may lead elsewhere.
    Path name =
        Files.exists(home.resolve(relative)) && Files.isSameFile(home.resolve(relative), file)
            ? relative
            : file.toAbsolutePath();
    return name.toString().replace(name.getFileSystem().getSeparator(), "/");
  }
}
