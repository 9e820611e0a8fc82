package cellophone.support;

/**
 * Removes the control characters with which outside text could drive a terminal or forge a log
 * line.
 */
public final class Printable {
  private Printable() {}

  /** The text, with a replacement mark for each control character. */
  public static String of(String text) {
    return text.replaceAll("[\\p{Cc}\\u2028\\u2029\\u202a-\\u202e\\u2066-\\u2069]", "\ufffd");
  }

  /** At most so many characters of the text, with dots if there were more. */
  public static String clipped(String text, int length) {
    return text.length() <= length ? text : text.substring(0, length) + "...";
  }
}
