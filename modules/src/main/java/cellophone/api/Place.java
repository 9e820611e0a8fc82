package cellophone.api;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Where a value was written.
 *
 * @param source a file's name, or the flag that gave the value
 * @param line from 1; 0 where there is none
 * @param text the whole line, to show in a message
 * @param folder what file names are relative to; null in a message, which may name no file
 */
public record Place(String source, int line, int column, String text, @Nullable Path folder) {
  /** A message to the running piece. Its numbers are clamped where a patch's would be refused. */
  public static final Place MESSAGE = new Place("message", 0, 0, "", null);

  /** A source without lines, such as a flag. */
  public static Place of(String source, Path folder) {
    return new Place(source, 0, 0, "", folder);
  }

  public boolean isMessage() {
    return folder == null;
  }
}
