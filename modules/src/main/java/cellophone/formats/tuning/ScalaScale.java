package cellophone.formats.tuning;

import static java.util.Objects.requireNonNullElse;

import cellophone.api.Literal;
import cellophone.api.Place;
import cellophone.api.TextFiles;
import cellophone.formats.LoadedFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A scale from a Scala {@code .scl} file. Its last degree is the period at which it repeats. */
public final class ScalaScale {
  private static final int MAX_BYTES = 1 << 20;

  /** A label may follow a pitch, unless it could be read as more of the number. */
  private static final String END = "(?![\\d.,:]|\\s*+/|[eE][-+]?\\d).*";

  private static final Pattern CENTS = Pattern.compile("([-+]?+(?:\\d++\\.\\d*+|\\.\\d++))" + END);
  private static final Pattern RATIO =
      Pattern.compile("\\+?(\\d{1,200}+)(?:\\s*+/\\s*+(\\d{1,200}+))?+(?!\\\\)" + END);
  private static final Pattern WHOLE_CENTS = Pattern.compile("(?i)\\d++\\s*+(cents?|ct?)\\b.*");
  private static final Pattern COUNT = Pattern.compile("(\\d{1,9}+)(?![\\d./]).*");

  private final double[] cents;

  private ScalaScale(double[] cents) {
    this.cents = cents;
  }

  /** Reads the file. A failure's message names the line. */
  public static ScalaScale read(Path file) throws IOException {
    String text = TextFiles.read(file, MAX_BYTES);
    if (isKeyboardMapping(text, LoadedFile.extension(file).equals("kbm"))) {
      throw new IOException(
          "it is a keyboard mapping (.kbm), not a scale; name the .scl file that goes with it");
    }
    return parse(text);
  }

  /**
   * A mapping starts with its size, four key numbers, a frequency and a degree, which can pass for
   * a description, a count and ratios. Under another name it is known by a count that does not fit.
   */
  private static boolean isKeyboardMapping(String text, boolean namedSo) {
    List<String> values =
        text.lines()
            .map(String::strip)
            .filter(line -> !line.isEmpty() && !line.startsWith("!"))
            .map(line -> line.split("[\\s!]", 2)[0])
            .toList();
    if (namedSo) {
      return values.stream().limit(3).allMatch(value -> value.matches("-?\\d++"));
    }
    return values.size() >= 7
        && values.subList(1, 5).stream().allMatch(key -> key.matches("\\d\\d?|1[01]\\d|12[0-7]"))
        && values.get(5).matches("\\d++(\\.\\d*+)?")
        && Stream.concat(Stream.of(values.get(0)), values.stream().skip(6))
            .allMatch(value -> value.matches("(?i)\\d++|x"))
        && Integer.parseInt(values.get(1)) != values.size() - 2;
  }

  static ScalaScale parse(String text) throws IOException {
    List<String> lines =
        text.lines()
            .map(line -> line.replace('\u00a0', ' ').replace('\u0085', ' ').strip())
            .toList();
    // The first line that is not a comment is the description, even if it is empty.
    int[] dataLines =
        IntStream.range(0, lines.size())
            .filter(i -> !lines.get(i).startsWith("!"))
            .skip(1)
            .filter(i -> !lines.get(i).isEmpty())
            .toArray();
    int countAt =
        dataLines.length > 1
                && !COUNT.matcher(lines.get(dataLines[0])).matches()
                && !isPitch(lines.get(dataLines[0]))
            ? 1
            : 0;
    Matcher count = COUNT.matcher(dataLines.length == 0 ? "" : lines.get(dataLines[countAt]));
    if (!count.matches()) {
      throw new IOException(
          "a Scala file has a line of description, and then the number of its degrees");
    }
    int degrees = Integer.parseInt(count.group(1));
    if (degrees == 0 || degrees > dataLines.length - countAt - 1) {
      throw new IOException(
          degrees == 0
              ? "it has no degrees"
              : "it announces %d degrees, but has %d"
                  .formatted(degrees, dataLines.length - countAt - 1));
    }
    double[] cents = new double[degrees];
    for (int i = 0; i < degrees; i++) {
      cents[i] = pitch(lines.get(dataLines[countAt + 1 + i]), dataLines[countAt + 1 + i] + 1);
    }
    return new ScalaScale(cents);
  }

  private static boolean isPitch(String line) {
    return CENTS.matcher(line).matches() || RATIO.matcher(line).matches();
  }

  private static double pitch(String line, int lineNumber) throws IOException {
    Matcher cents = CENTS.matcher(line);
    Matcher ratio = RATIO.matcher(line);
    double value = Double.NaN;
    if (cents.matches()) {
      value = Double.parseDouble(cents.group(1));
    } else if (ratio.matches() && !WHOLE_CENTS.matcher(line).matches()) {
      double quotient =
          Double.parseDouble(ratio.group(1))
              / Double.parseDouble(requireNonNullElse(ratio.group(2), "1"));
      value = 1200 * StrictMath.log(quotient) / StrictMath.log(2);
    }
    if (!Double.isFinite(value)) {
      throw new IOException(
          "line %d: expected a ratio such as 3/2, or cents with a point such as 700.0, but found %s"
              .formatted(lineNumber, new Literal.Text(line, Place.MESSAGE).found()));
    }
    return value;
  }

  /** The number of degrees in one period. */
  public int size() {
    return cents.length;
  }

  /** The cents of a degree above 1/1, which is degree 0. The scale repeats in both directions. */
  public double cents(int degree) {
    int within = Math.floorMod(degree, cents.length);
    return Math.floorDiv(degree, cents.length) * cents[cents.length - 1]
        + (within == 0 ? 0 : cents[within - 1]);
  }
}
