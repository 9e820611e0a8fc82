package cellophone.formats.pattern;

import cellophone.api.TextFiles;
import cellophone.formats.ReadBudget;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A pattern file: RLE, {@code .cells}, Life 1.05 or 1.06, MCell, or an image, optionally gzipped.
 * The format is detected from its contents, not its name.
 *
 * @param rule as the file spells it; empty if it names none
 * @param oddGeneration whether it was saved at an odd generation, which matters to rules with B0
 * @param setsSize true for a whole grid, false for a figure that needs a margin around it
 * @param warnings for the user, about what was left out or is doubtful
 */
public record PatternFile(
    CellPattern cells,
    String rule,
    boolean oddGeneration,
    boolean setsSize,
    List<String> warnings) {
  private static final int MAX_BYTES = 64 << 20;

  /** Reads the file. A failure has a message for the user. */
  public static PatternFile read(Path file) throws IOException {
    byte[] bytes = ReadBudget.bytes(file, MAX_BYTES);
    if (startsWith(bytes, 0x1F, 0x8B)) {
      bytes = ReadBudget.expand(bytes, MAX_BYTES);
    }
    String image =
        startsWith(bytes, 0x89, 'P')
            ? "PNG"
            : startsWith(bytes, 0xFF, 0xD8)
                ? "JPEG"
                : startsWith(bytes, 'G', 'I') && bytes.length > 3 && bytes[3] == '8' ? "GIF" : null;
    return image == null ? parse(TextFiles.decode(bytes)) : ImagePattern.read(bytes, image);
  }

  private static boolean startsWith(byte[] bytes, int first, int second) {
    return bytes.length > 1 && bytes[0] == (byte) first && bytes[1] == (byte) second;
  }

  static PatternFile parse(String text) throws IOException {
    ReadBudget.require(bytesToParse(text));
    List<String> lines = text.lines().map(String::strip).toList();
    String firstLine = lines.stream().filter(line -> !line.isEmpty()).findFirst().orElse("");
    if (firstLine.startsWith("[M2]") || text.indexOf('\0') >= 0) {
      throw new IOException(
          "it is "
              + (firstLine.startsWith("[") ? "a macrocell file" : "not text")
              + "; save it as RLE, .cells, Life 1.05 or 1.06, MCell, PNG, JPEG or GIF");
    } else if (McellReader.isHeader(firstLine)) {
      return McellReader.read(lines);
    }
    List<String> body = lines.stream().filter(line -> !isComment(line) && !line.isEmpty()).toList();
    if (body.isEmpty()) {
      throw new IOException("it has no cells");
    }
    boolean isRle =
        RleReader.isHeader(body.get(0))
            || body.stream().anyMatch(line -> line.contains("$") || line.endsWith("!"));
    return isRle ? RleReader.read(lines) : PlainCellsReader.read(text.lines().toList());
  }

  /** The text's lines, and 16 bytes twice over for each run of live cells. */
  private static long bytesToParse(String text) {
    long bytes = text.length();
    for (int i = 1; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c != text.charAt(i - 1)) {
        bytes += c == '\n' ? 44 : c == 'o' || c == '*' || (c >= 'A' && c <= 'X') ? 32 : 0;
      }
    }
    return bytes;
  }

  static boolean isComment(String line) {
    return line.startsWith("#") || line.startsWith("!");
  }

  /** The rule of a {@code #r} line; null for any other line, such as one that gives a position. */
  static @Nullable String ruleIn(String comment) {
    return comment.matches("(?i)#r\\s+(?![-+\\d\\s]*$).*") ? comment.substring(2).strip() : null;
  }

  static IOException notACell(int line, char symbol) {
    return new IOException("line " + line + ": '" + symbol + "' is not a cell");
  }

  public Bounds bounds() {
    return Bounds.ofRule(rule).orElse(Bounds.ANY);
  }
}
