package cellophone.api;

import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where a value was written.
 *
 * @param source a file's name, or the flag that gave the value
 * @param line counted from 1; 0 if the source has no lines
 * @param text the whole line, to show in an error message
 * @param folder the folder that file names are relative to; null for a message, which may not name
 *     a file
 * @param runs where the characters of a text are, by ascending offset; empty if they simply follow
 *     each other from here
 */
public record Place(
    String source, int line, int column, String text, @Nullable Path folder, List<Run> runs) {
  /**
   * Where the characters of a text are from an offset on. Quotes, escapes and line breaks start a
   * new run.
   *
   * @param verbatim whether they follow each other from that place; if not, all count as being
   *     there
   */
  public record Run(int offset, Place place, boolean verbatim) {}

  public Place(String source, int line, int column, String text, @Nullable Path folder) {
    this(source, line, column, text, folder, List.of());
  }

  /**
   * A message to the running piece. Numbers out of range are clamped here, whereas a patch's are
   * refused.
   */
  public static final Place MESSAGE = new Place("message", 0, 0, "", null);

  /** A source without lines, such as a flag. */
  public static Place of(String source, Path folder) {
    return new Place(source, 0, 0, "", folder);
  }

  public Place withRuns(List<Run> all) {
    return new Place(source, line, column, text, folder, List.copyOf(all));
  }

  /** The place that many code points further along the line. */
  Place after(int codePoints) {
    return new Place(source, line, column + codePoints, text, folder);
  }

  /** A source without lines has no text of its own to show, so it shows that of the value. */
  Place showing(String value) {
    return line > 0 || column > 0 ? this : new Place(source, 0, 1, value, folder);
  }

  public boolean isMessage() {
    return folder == null;
  }
}
