package cellophone.api;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Where a value was written.
 *
 * @param source a file's name, or the flag that gave the value
 * @param line counted from 1; 0 if the source has no lines
 * @param text the whole line, to show in an error message
 * @param folder the folder that file names are relative to; null for a message, which may not name
 *     a file
 */
public record Place(String source, int line, int column, String text, @Nullable Path folder) {
  /**
   * A message to the running piece. Numbers out of range are clamped here, whereas a patch's are
   * refused.
   */
  public static final Place MESSAGE = new Place("message", 0, 0, "", null);

  /** A source without lines, such as a flag. */
  public static Place of(String source, Path folder) {
    return new Place(source, 0, 0, "", folder);
  }

  public boolean isMessage() {
    return folder == null;
  }
}
