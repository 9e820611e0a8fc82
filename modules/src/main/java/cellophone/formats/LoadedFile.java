package cellophone.formats;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.TextFiles;
import cellophone.api.Type;
import cellophone.api.Types;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;

/**
 * What a file held, with its name as the patch wrote it.
 *
 * @param name written back where the patch is printed
 */
public record LoadedFile<T>(String name, T contents) {
  /** Reads one format. Its failures carry a message for the user. */
  @FunctionalInterface
  public interface Reader<T> {
    T read(Path file) throws IOException;
  }

  /** Reads the file that the value names. */
  public static <T> LoadedFile<T> read(Literal literal, Reader<T> format) throws BadValue {
    Path file = literal.file();
    String name = literal.text("a file name");
    try {
      return new LoadedFile<>(name, format.read(file));
    } catch (IOException e) {
      throw new BadValue("cannot use " + name + ": " + TextFiles.reason(e), literal);
    }
  }

  /** The type of a setting that names a file. */
  public static <T> Type<LoadedFile<T>> type(String expects, Reader<T> format) {
    return Types.of(
        expects, Map.of("type", "string"), literal -> read(literal, format), LoadedFile::name);
  }

  /** In lower case, without the dot. */
  public static String extension(Path file) {
    String name = file.getFileName().toString();
    return name.substring(name.lastIndexOf('.') + 1).toLowerCase(Locale.ROOT);
  }
}
