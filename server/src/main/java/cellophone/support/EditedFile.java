package cellophone.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import cellophone.api.TextFiles;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One version of a user's text file. It gives the next the same encoding and line ends. */
public final class EditedFile {
  private static final int VERSIONS_KEPT = 10;
  private static final Pattern BREAK = Pattern.compile("\r\n|\r|\n");
  private static final Pattern MARKS = Pattern.compile("\uFEFF*+");
  private static final String DOS_END = "\u001A";

  private final Path file;
  private final int maxBytes;
  private final byte[] bytes;

  public EditedFile(Path file, int maxBytes) throws IOException {
    this.file = file;
    this.maxBytes = maxBytes;
    try {
      bytes = TextFiles.bytes(file, maxBytes);
    } catch (IOException e) {
      throw new IOException("cannot read " + file + ": " + TextFiles.reason(e), e);
    }
  }

  /** As {@link TextFiles#read} gives it. */
  public String text() {
    return TextFiles.decode(bytes);
  }

  /** The text with this file's line ends. In a file that mixes them, each line keeps its own. */
  public String withLineEnds(String text) {
    List<String> ends = BREAK.matcher(characters()).results().map(each -> each.group()).toList();
    List<String> old = List.of(text().split("\n", -1));
    List<String> lines = List.of(text.split("\n", -1));
    Set<String> kept = new HashSet<>(lines);
    Map<String, Integer> unique = new HashMap<>();
    for (int i = 0; i < old.size(); i++) {
      unique.merge(old.get(i), i, (first, second) -> -1);
    }
    StringBuilder result = new StringBuilder();
    int at = 0;
    for (String line : lines.subList(0, lines.size() - 1)) {
      at = Math.max(at, unique.getOrDefault(line, -1));
      result.append(line).append(ends.isEmpty() ? "\n" : ends.get(Math.min(at, ends.size() - 1)));
      boolean isAdded =
          at >= old.size() || (!old.get(at).equals(line) && kept.contains(old.get(at)));
      at += isAdded ? 0 : 1;
    }
    return result.append(lines.get(lines.size() - 1)).toString();
  }

  private String characters() {
    return new String(bytes, TextFiles.charset(bytes));
  }

  private byte[] encode(String text) throws IOException {
    Charset charset = TextFiles.charset(bytes);
    String old = characters();
    Matcher marks = MARKS.matcher(old);
    String start = marks.lookingAt() ? marks.group() : "";
    byte[] next =
        (start + withLineEnds(text) + (old.endsWith(DOS_END) ? DOS_END : "")).getBytes(charset);
    if (!Arrays.equals(old.getBytes(charset), bytes) || !TextFiles.decode(next).equals(text)) {
      throw new IOException(
          "the text has characters that %s cannot hold%s"
              .formatted(
                  charset.name(), charset.equals(UTF_8) ? "" : "; convert the file to UTF-8"));
    } else if (next.length > maxBytes) {
      throw new IOException("it would be larger than the limit of " + (maxBytes >> 20) + " MB");
    }
    return next;
  }

  /**
   * Replaces the file in one step, unless it has changed since it was read. This version stays
   * beside it as NAME.1.bak, and earlier ones move up by one.
   */
  public void replace(String text) throws IOException {
    try {
      // A link stays a link.
      Path real = file.toRealPath();
      if (!Files.isWritable(real)) {
        throw new IOException("it is read-only");
      }
      Path next = Path.of(real + ".new.bak");
      Path earlier = version(real, 0);
      try {
        write(real, next, encode(text));
        write(real, earlier, bytes);
        if (!Arrays.equals(TextFiles.bytes(real, maxBytes), bytes)) {
          throw new IOException("another program has just changed it");
        }
        OutputFiles.shiftVersions(n -> version(real, n), VERSIONS_KEPT);
        Files.move(next, real, StandardCopyOption.ATOMIC_MOVE);
      } finally {
        Files.deleteIfExists(next);
        Files.deleteIfExists(earlier);
      }
    } catch (IOException e) {
      throw OutputFiles.failure(file, e);
    }
  }

  private static Path version(Path file, int number) {
    return Path.of(file + "." + number + ".bak");
  }

  /** It starts as a copy, so that it has the model's permissions. */
  private static void write(Path model, Path file, byte[] content) throws IOException {
    Files.copy(
        model, file, StandardCopyOption.COPY_ATTRIBUTES, StandardCopyOption.REPLACE_EXISTING);
    try (FileChannel channel =
        FileChannel.open(file, StandardOpenOption.WRITE, StandardOpenOption.TRUNCATE_EXISTING)) {
      for (ByteBuffer rest = ByteBuffer.wrap(content); rest.hasRemaining(); ) {
        channel.write(rest);
      }
      channel.force(true);
    }
  }
}
