package cellophone.takes;

import static java.util.stream.Collectors.joining;

import cellophone.support.Printable;
import java.util.Locale;
import java.util.stream.Stream;

/** A piece of a page. Text gets into one only by being escaped, so a patch's names stay text. */
public final class Html {
  public static final Html NONE = new Html("");

  private final String markup;

  private Html(String markup) {
    this.markup = markup;
  }

  /**
   * Fills a constant template as {@link String#format} does. Each argument but a number or an
   * {@code Html} is escaped, for an element or for an attribute in quotes.
   */
  @SuppressWarnings("AnnotateFormatMethod") // the arguments are converted first
  public static Html of(String template, Object... arguments) {
    return new Html(
        String.format(
            Locale.ROOT,
            template,
            Stream.of(arguments)
                .map(each -> each instanceof Html || each instanceof Number ? each : escape(each))
                .toArray()));
  }

  public static Html join(Stream<Html> parts) {
    return new Html(parts.map(Html::toString).collect(joining("\n")));
  }

  /** A line for a shell, which one click selects. */
  public static Html command(String line) {
    return of("<code class=\"command\">%s</code>", line);
  }

  /** For the project's own styles and scripts. */
  static Html trusted(String markup) {
    return new Html(markup);
  }

  private static String escape(Object text) {
    return Printable.of(text.toString())
        .replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;")
        .replace("'", "&#39;");
  }

  @Override
  public String toString() {
    return markup;
  }
}
