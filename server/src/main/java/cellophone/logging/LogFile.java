package cellophone.logging;

import static java.util.Objects.requireNonNull;

import cellophone.api.TextFiles;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.function.Function;

/**
 * A log that keeps to a size: a full file is renamed to {@code FILE.previous}. Logback's own would
 * read the name as a pattern.
 */
final class LogFile extends AppenderBase<ILoggingEvent> {
  private final Path file;
  private final long largest;
  private final Function<ILoggingEvent, byte[]> lines;

  LogFile(Path file, long largest, Function<ILoggingEvent, byte[]> lines) throws IOException {
    this.file = file;
    this.largest = largest;
    this.lines = lines;
    try {
      Files.createDirectories(requireNonNull(file.toAbsolutePath().getParent()));
      add(new byte[0]);
    } catch (IOException e) {
      throw new IOException("cannot write the log " + file + ": " + TextFiles.reason(e), e);
    }
  }

  @Override
  protected void append(ILoggingEvent event) {
    try {
      add(lines.apply(event));
    } catch (IOException fullDisk) {
      // The line is on standard error too.
    }
  }

  private void add(byte[] line) throws IOException {
    if (Files.isRegularFile(file) && Files.size(file) + line.length > largest) {
      Files.move(
          file,
          file.resolveSibling(file.getFileName() + ".previous"),
          StandardCopyOption.REPLACE_EXISTING);
    }
    Files.write(file, line, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
  }
}
