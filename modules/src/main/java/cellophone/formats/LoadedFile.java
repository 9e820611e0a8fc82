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
import javax.imageio.IIOException;

/**
 * The value of a setting that names a file.
 *
 * @param name as the patch spells it, for printing the patch
 */
public record LoadedFile<T>(String name, T contents) {
  /** Reads one file format. A failure has a message for the user. */
  @FunctionalInterface
  public interface Reader<T> {
    T read(Path file) throws IOException;
  }

  /** Reads the file that the literal names. */
  public static <T> LoadedFile<T> read(Literal literal, Reader<T> reader) throws BadValue {
    Path file = literal.file();
    String name = literal.text("a file name");
    try {
      return new LoadedFile<>(name, reader.read(file));
    } catch (IOException e) {
      // An image that was refused as an image needs no naming.
      String why =
          e instanceof IIOException
              ? TextFiles.reason(e)
              : ForeignFormats.explain(file).orElse(TextFiles.reason(e));
      throw new BadValue("cannot use " + name + ": " + why, literal);
    } catch (OutOfMemoryError e) {
      throw new BadValue(
          "cannot use "
              + name
              + ": there is not enough memory left to read it. Make it smaller, or set a larger -Xmx in CELLOPHONE_OPTS",
          literal);
    }
  }

  /** The type of a setting that names a file. */
  public static <T> Type<LoadedFile<T>> type(String expects, Reader<T> reader) {
    return Types.of(
        expects, Map.of("type", "string"), literal -> read(literal, reader), LoadedFile::name);
  }

  /** The file name's extension, in lower case and without the dot. */
  public static String extension(Path file) {
    String name = file.getFileName().toString();
    return name.substring(name.lastIndexOf('.') + 1).toLowerCase(Locale.ROOT);
  }
}
