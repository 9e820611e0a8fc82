package cellophone.support;

/** Keeps other people's text from steering a terminal or forging a line of a log. */
public final class Printable {
  private Printable() {}

  /** The text, with a replacement mark for each control character. */
  public static String of(String text) {
    return text.replaceAll("[\\p{Cc}\\u2028\\u2029\\u202a-\\u202e\\u2066-\\u2069]", "\ufffd");
  }
}
