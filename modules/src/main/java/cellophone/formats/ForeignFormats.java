package cellophone.formats;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import cellophone.api.TextFiles;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Pattern;

/** Recognises formats that people bring and no reader takes, so that a refusal can name them. */
public final class ForeignFormats {
  /** Follows "it is", or a quoted value and "is". */
  public static final String APGCODE_ADVICE =
      "an apgcode; save the pattern as RLE from Catagolue or Golly, and name that file";

  private static final Pattern APGCODE = Pattern.compile("x[spq]\\d+_[0-9a-z_]+");
  private static final Pattern FENCE = Pattern.compile("(?m)^ *```");
  private static final Pattern TUN_SECTION =
      Pattern.compile("(?im)^ *\\[(scale begin|(exact )?tuning)]");

  private ForeignFormats() {}

  public static boolean isApgcode(String text) {
    return APGCODE.matcher(text.strip()).matches();
  }

  /** Says what a file is that has been refused, if its start shows that. */
  static Optional<String> explain(Path file) {
    byte[] start;
    try (InputStream in = Files.newInputStream(file)) {
      start = in.readNBytes(4096);
    } catch (IOException unreadable) {
      return Optional.empty();
    }
    String bytes = new String(start, ISO_8859_1);
    String text = TextFiles.decode(start);
    if (bytes.startsWith("\u00ff\u00d8\u00ff") || bytes.startsWith("GIF8")) {
      return Optional.of(
          "it is a "
              + (bytes.startsWith("G") ? "GIF" : "JPEG")
              + " image, which only an automaton's start can take");
    } else if (isApgcode(text)) {
      return Optional.of("it is " + APGCODE_ADVICE);
    } else if (TUN_SECTION.matcher(text).find()) {
      return Optional.of("it is an AnaMark tuning (.tun); export the scale as a Scala file (.scl)");
    } else if (FENCE.matcher(text).find()) {
      return Optional.of("it has a Markdown fence; delete the lines that start with ```");
    }
    return Optional.empty();
  }
}
