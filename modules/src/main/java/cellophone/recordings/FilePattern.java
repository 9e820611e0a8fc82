package cellophone.recordings;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.text.Normalizer;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The files of a folder, or those that a pattern matches.
 *
 * @param folder the part of the path before the first name with a star
 * @param names the rest, with forward slashes; a star alone for a whole folder
 * @param absolute whether the patch gives the whole path
 */
public record FilePattern(Path folder, String names, boolean absolute) {
  /** The most entries that are looked at, so that a pattern cannot walk a whole disk. */
  private static final int MAX_ENTRIES = 20_000;

  private static final Pattern NUMBER = Pattern.compile("\\d+");

  /** Digits that no name exceeds. */
  private static final int MAX_DIGITS = 255;

  /** The order of a file manager: blind to case, with take2 before take10. */
  public static final Comparator<String> NAME_ORDER =
      Comparator.comparing(FilePattern::sortKey).thenComparing(Comparator.naturalOrder());

  /** Empty if the text names a single file, or nothing that exists. */
  public static Optional<FilePattern> of(Literal.Text text) throws BadValue {
    String written = text.text("a file name").replace('\\', '/');
    int star = written.indexOf('*');
    int split = star < 0 ? written.length() : written.lastIndexOf('/', star) + 1;
    Path folder = text.standIn(split == 0 ? "." : written.substring(0, split)).path();
    if (star < 0 && !Files.isDirectory(folder)) {
      return Optional.empty();
    }
    String names = star < 0 ? "*" : written.substring(split) + (written.endsWith("/") ? "*" : "");
    return Optional.of(new FilePattern(folder, names, written.matches("(?s)(/|\\p{Alpha}:/).*")));
  }

  /**
   * A name that is the same on every machine that has the patch's files beside it. It has a star.
   */
  public String key(Path patchFolder) {
    Path whole = folder.toAbsolutePath().normalize();
    Path home = patchFolder.toAbsolutePath().normalize();
    Path shown =
        absolute || !whole.getRoot().equals(home.getRoot()) ? whole : home.relativize(whole);
    return composed(shown.toString().replace('\\', '/') + "/" + names);
  }

  /**
   * The files that match now, by their paths from the folder. A folder that is not there has none.
   */
  public Map<String, BasicFileAttributes> find() throws IOException {
    Map<String, BasicFileAttributes> found = new HashMap<>();
    Map<String, Path> folders = Map.of("", folder);
    String[] parts = names.split("/+", -1);
    int entries = 0;
    for (int depth = 0; depth < parts.length; depth++) {
      Map<String, Path> inner = new HashMap<>();
      for (Map.Entry<String, Path> parent : folders.entrySet()) {
        List<Path> children = children(parent.getValue(), MAX_ENTRIES - entries);
        entries += children.size();
        for (Path child : children) {
          String name = child.getFileName().toString();
          BasicFileAttributes attributes =
              isHidden(name) || !matches(parts[depth], name) ? null : attributes(child);
          if (attributes != null && attributes.isDirectory()) {
            inner.put(parent.getKey() + name + "/", child);
          } else if (attributes != null
              && attributes.isRegularFile()
              && depth == parts.length - 1) {
            found.put(parent.getKey() + name, attributes);
          }
        }
      }
      folders = inner;
    }
    return found;
  }

  private static List<Path> children(Path parent, int most) throws IOException {
    try (Stream<Path> entries = Files.list(parent)) {
      List<Path> children = entries.limit(most + 1L).toList();
      if (children.size() > most) {
        throw new IOException("it has more entries than the limit of 20,000");
      }
      return children;
    } catch (NoSuchFileException | NotDirectoryException absent) {
      return List.of();
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
  }

  /** Null for a file that has just gone, or a link to nothing. */
  private static @Nullable BasicFileAttributes attributes(Path file) {
    try {
      return Files.readAttributes(file, BasicFileAttributes.class);
    } catch (IOException gone) {
      return null;
    }
  }

  /** A Mac keeps a folder's icon in a file with a line break in its name. */
  private static boolean isHidden(String name) {
    return name.startsWith(".") || name.chars().anyMatch(Character::isISOControl);
  }

  /** Recorders write WAV in capitals, so case does not count. */
  private static boolean matches(String pattern, String name) {
    String[] pieces = folded(pattern).split("\\*", -1);
    String text = folded(name);
    String last = pieces[pieces.length - 1];
    if (pieces.length == 1 || !text.startsWith(pieces[0])) {
      return pieces.length == 1 && text.equals(last);
    }
    int at = pieces[0].length();
    for (int i = 1; i < pieces.length - 1 && at >= 0; i++) {
      int found = text.indexOf(pieces[i], at);
      at = found < 0 ? -1 : found + pieces[i].length();
    }
    return at >= 0 && text.length() - last.length() >= at && text.endsWith(last);
  }

  /** Each number gets its length before it, so that a longer one sorts later. */
  private static String sortKey(String name) {
    return NUMBER
        .matcher(folded(name))
        .replaceAll(
            number -> {
              String digits = number.group().replaceFirst("^0+", "");
              return (1000 + Math.min(MAX_DIGITS, digits.length())) + digits;
            });
  }

  private static String folded(String name) {
    return composed(name).toLowerCase(Locale.ROOT);
  }

  private static String composed(String name) {
    return Normalizer.normalize(name, Normalizer.Form.NFC);
  }
}
