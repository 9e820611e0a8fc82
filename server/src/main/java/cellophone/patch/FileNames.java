package cellophone.patch;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Place;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * Rewrites the file names of an included file as the patch would write them. A setting is printed
 * and stored without its place, and is then read relative to the patch.
 */
record FileNames(Place origin) {
  /** A word without an extension is left alone, even if a file has that name. */
  private static final Pattern FILE_NAME = Pattern.compile(".*\\.\\p{Alpha}\\w*\\s*");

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
    Place place = text.place();
    Path folder = place.folder();
    Path home = origin.folder();
    if (place.line() == 0
        || folder == null
        || home == null
        || folder.equals(home)
        || !FILE_NAME.matcher(text.value()).matches()) {
      return text;
    }
    try {
      Path file = text.file();
      if (Path.of(text.value().strip()).isAbsolute()) {
        return text;
      }
      Path relative =
          home.toAbsolutePath().normalize().relativize(file.toAbsolutePath().normalize());
      // Through a symbolic link, ".." may lead elsewhere.
      Path name =
          Files.exists(home.resolve(relative)) && Files.isSameFile(home.resolve(relative), file)
              ? relative
              : file.toAbsolutePath();
      return new Literal.Text(
          name.toString().replace(name.getFileSystem().getSeparator(), "/"),
          new Place(place.source(), place.line(), place.column(), place.text(), home));
    } catch (BadValue | IOException | IllegalArgumentException notAFileInReach) {
      return text;
    }
  }
}
