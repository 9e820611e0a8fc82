package cellophone.formats.pattern;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads cells drawn as text ({@code .cells}, Life 1.05) or listed by coordinates (Life 1.06). */
final class PlainCellsReader {
  private static final Pattern POINT =
      Pattern.compile("(?:#[Pp]\\s*)?([-+]?\\d{1,12})[\\s,]+([-+]?\\d{1,12})");

  private PlainCellsReader() {}

  static PatternFile read(List<String> lines) throws IOException {
    RunLengthPattern.Builder runs = new RunLengthPattern.Builder();
    String rule = "";
    long left = 0;
    long y = 0;
    for (int i = 0; i < lines.size(); i++) {
      String line = lines.get(i);
      Matcher point = POINT.matcher(line);
      if (point.matches()) {
        left = Long.parseLong(point.group(1));
        y = Long.parseLong(point.group(2));
        runs.add(left, y, line.startsWith("#") ? 0 : 1, 1);
      } else if (PatternFile.isComment(line)) {
        rule = requireNonNullElse(PatternFile.ruleIn(line), rule);
      } else {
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
    return new PatternFile(runs.buildTrimmed(), rule, false, false);
  }
}
