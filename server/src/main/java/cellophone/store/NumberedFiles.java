package cellophone.store;

import static java.util.Objects.requireNonNull;

import cellophone.formats.LoadedFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The series {@code FILE.001}, {@code FILE.002} and so on, in which old files are kept. */
final class NumberedFiles {
  private NumberedFiles() {}

  static List<Path> list(Path file) throws IOException {
    Pattern name = Pattern.compile(Pattern.quote(file.getFileName() + ".") + "\\d{3,9}");
    Path folder = requireNonNull(file.toAbsolutePath().getParent());
    if (!Files.isDirectory(folder)) {
      return List.of();
    }
    try (Stream<Path> files = Files.list(folder)) {
      return files.filter(each -> name.matcher(each.getFileName().toString()).matches()).toList();
    }
  }

  /** The name after the highest so far, which keeps the order when old files have been deleted. */
  static Path next(Path file) throws IOException {
    int highest =
        list(file).stream().map(LoadedFile::extension).mapToInt(Integer::parseInt).max().orElse(0);
    return Path.of(file + ".%03d".formatted(highest + 1));
  }
}
