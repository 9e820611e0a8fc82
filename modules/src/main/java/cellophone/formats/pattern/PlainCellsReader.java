package cellophone.formats.pattern;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads cells drawn as text ({@code .cells}, Life 1.05) or listed by coordinates (Life 1.06). */
final class PlainCellsReader {
  private static final Pattern POINT =
      Pattern.compile("(?:#[Pp]\\s*)?([-+]?\\d{1,12})[\\s,]+([-+]?\\d{1,12})");

  private PlainCellsReader() {}

  /**
   * @param lines with their indentation, since a space may be a dead cell
   */
  static PatternFile read(List<String> lines) throws IOException {
    List<String> drawn =
        lines.stream().map(PlainCellsReader::spaced).filter(PlainCellsReader::isDrawn).toList();
    boolean dotted = drawn.stream().anyMatch(line -> line.contains("."));
    int indent = drawn.stream().mapToInt(PlainCellsReader::indent).min().orElse(0);
    // Where dots are the dead cells, spaces may only indent a rectangle, or stand between all
    // cells.
    boolean rectangle =
        dotted && drawn.stream().mapToInt(line -> line.strip().length()).distinct().count() == 1;
    boolean separated =
        dotted
            && drawn.stream().anyMatch(line -> line.strip().contains(" "))
            && drawn.stream().allMatch(line -> line.strip().matches("\\S( \\S)*+"));
    List<String> warnings = new ArrayList<>();
    RunLengthPattern.Builder runs = new RunLengthPattern.Builder();
    String rule = "";
    long left = 0;
    long y = 0;
    for (int i = 0; i < lines.size(); i++) {
      String line = spaced(lines.get(i)).strip();
      Matcher point = POINT.matcher(line);
      if (point.matches()) {
        left = Long.parseLong(point.group(1));
        y = Long.parseLong(point.group(2));
        runs.add(left, y, line.startsWith("#") ? 0 : 1, 1);
      } else if (PatternFile.isComment(line)) {
        rule = requireNonNullElse(PatternFile.ruleIn(line), rule);
      } else {
        if (separated) {
          line = line.replace(" ", "");
        } else if (!rectangle && !line.isEmpty()) {
          line = spaced(lines.get(i)).substring(indent);
        }
        if (warnings.isEmpty() && line.contains(" ") && (dotted || lines.get(i).contains("\t"))) {
          warnings.add(
              "line "
                  + (i + 1)
                  + " has spaces or tabs, and each is read as a dead cell; write dots to be sure");
        }
        line = line.replace(' ', '.');
        for (int x = 0, start = 0; x < line.length(); x++) {
          if (".Oo*Xx".indexOf(line.charAt(x)) < 0) {
            throw PatternFile.notACell(i + 1, line.charAt(x));
          }
          if (x + 1 == line.length() || line.charAt(x + 1) != line.charAt(x)) {
            runs.add(left + start, y, x + 1 - start, line.charAt(x) == '.' ? 0 : 1);
            start = x + 1;
          }
        }
        y++;
      }
    }
    return new PatternFile(runs.buildTrimmed(), rule, false, false, warnings);
  }

  /** The line with every kind of space as a plain one, and none at its end. */
  private static String spaced(String line) {
    return line.replace('\u00a0', ' ').replace('\t', ' ').stripTrailing();
  }

  private static int indent(String line) {
    return line.length() - line.stripLeading().length();
  }

  private static boolean isDrawn(String line) {
    return !line.isEmpty()
        && !PatternFile.isComment(line.strip())
        && !POINT.matcher(line.strip()).matches();
  }
}
