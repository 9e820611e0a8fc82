package cellophone.logging;

import static java.util.Objects.requireNonNull;

import cellophone.api.TextFiles;
import cellophone.support.OutputFiles;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.recovery.RecoveryListener;
import ch.qos.logback.core.recovery.ResilientFileOutputStream;
import ch.qos.logback.core.rolling.RollingFileAppender;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Also writes the log to a file. With {@code FILE.previous}, that keeps the last 2 MB. */
public final class LogFile {
  private final Logger logger;
  private final Path file;
  private @Nullable FileWriter appender;
  private volatile @Nullable IOException failure;

  /** A file that cannot be opened shows in {@link #check}. */
  public LogFile(Path file) {
    this(
        ((LoggerContext) LoggerFactory.getILoggerFactory()).getLogger(Logger.ROOT_LOGGER_NAME),
        file);
  }

  LogFile(Logger logger, Path file) {
    this.logger = logger;
    this.file = file;
    open();
  }

  /** Opens the file again if it has failed, and throws if it still cannot be written. */
  public synchronized void check() throws IOException {
    if (failure != null && OutputFiles.hasRoomFor(file)) {
      open();
    }
    IOException cause = failure;
    if (cause != null) {
      throw new IOException("cannot write the log " + file + ": " + TextFiles.reason(cause), cause);
    }
  }

  private void open() {
    // Logback keeps the reason to itself when it cannot open a file.
    try {
      Files.createDirectories(requireNonNull(file.toAbsolutePath().getParent()));
      Files.write(file, new byte[0], StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    } catch (IOException e) {
      failure = e;
      return;
    }
    if (appender != null) {
      logger.detachAppender(appender);
      appender.stop();
    }
    failure = null;
    PreviousFilePolicy policy = new PreviousFilePolicy(file);
    policy.start();
    appender = new FileWriter();
    appender.setContext(logger.getLoggerContext());
    appender.setEncoder(new LineEncoder());
    appender.setRollingPolicy(policy);
    appender.setTriggeringPolicy(policy);
    appender.start();
    logger.addAppender(appender);
  }

  /** Notes the failures that Logback swallows. */
  private final class FileWriter extends RollingFileAppender<ILoggingEvent>
      implements RecoveryListener {
    @Override
    public void openFile(String name) throws IOException {
      try {
        super.openFile(name);
      } catch (IOException e) {
        failure = e;
        throw e;
      }
      ((ResilientFileOutputStream) getOutputStream()).addRecoveryListener(this);
    }

    @Override
    public void newFailure(IOException cause) {
      failure = cause;
    }

    @Override
    public void recoveryOccured() {}
  }
}
