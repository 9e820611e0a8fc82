package cellophone.logging;

import cellophone.support.OutputFiles;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.rolling.RollingPolicyBase;
import ch.qos.logback.core.rolling.RolloverFailure;
import ch.qos.logback.core.rolling.TriggeringPolicy;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Tells Logback to rename a full log to {@code FILE.previous}. Logback's own policies need a number
 * or a date in that name, and read {@code %} and parentheses in it as a pattern.
 */
final class PreviousFilePolicy extends RollingPolicyBase
    implements TriggeringPolicy<ILoggingEvent> {
  private static final long MAX_BYTES = 1 << 20;

  private final Path file;

  PreviousFilePolicy(Path file) {
    this.file = file;
  }

  /** A log that somebody has deleted also triggers, so that Logback opens a new one. */
  @Override
  public boolean isTriggeringEvent(File active, ILoggingEvent entry) {
    return active.length() + LineEncoder.MAX_ENTRY_BYTES > MAX_BYTES || !active.exists();
  }

  @Override
  public void rollover() {
    try {
      if (Files.isRegularFile(file)) {
        OutputFiles.move(file, Path.of(file + ".previous"));
      }
    } catch (IOException e) {
      throw new RolloverFailure("cannot rename the log", e);
    }
  }

  @Override
  public String getActiveFileName() {
    return file.toString();
  }
}
