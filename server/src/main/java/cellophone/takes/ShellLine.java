package cellophone.takes;

import static java.util.stream.Collectors.joining;

import java.util.List;

/** Writes words so that a POSIX shell reads them back as they are. */
public final class ShellLine {
  private ShellLine() {}

  public static String of(List<String> words) {
    return words.stream().map(ShellLine::quoted).collect(joining(" "));
  }

  private static String quoted(String word) {
    return word.matches("[\\w/.:+-][\\w/.:,=@%+-]*")
        ? word
        : "'" + word.replace("'", "'\\''") + "'";
  }
}
