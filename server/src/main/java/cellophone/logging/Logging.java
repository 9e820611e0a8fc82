package cellophone.logging;

import static java.util.Objects.requireNonNull;

import cellophone.api.TextFiles;
import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.Appender;
import ch.qos.logback.core.ConsoleAppender;
import ch.qos.logback.core.rolling.RollingFileAppender;
import ch.qos.logback.core.spi.ContextAwareBase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Configures Logback to write to standard error. Doing so in code starts faster than XML. */
public final class Logging extends ContextAwareBase implements Configurator {

  /** Made by the service loader. */
  public Logging() {}

  @Override
  public ExecutionStatus configure(LoggerContext loggers) {

    ConsoleAppender<ILoggingEvent> console = new ConsoleAppender<>();
    console.setContext(loggers);
    console.setTarget("System.err");
    console.setEncoder(new LineEncoder());
    console.start();
    loggers.getLogger(Logger.ROOT_LOGGER_NAME).addAppender(console);
    loggers.getLogger(Logger.ROOT_LOGGER_NAME).setLevel(Level.WARN);
    loggers.getLogger("cellophone").setLevel(Level.INFO);
    // Lost packets and absent machines are routine; the cluster logs their consequences itself.
    loggers.getLogger("org.jgroups").setLevel(Level.OFF);
    loggers.getLogger("cellophone.cluster.Protocols").setLevel(Level.OFF);
    return ExecutionStatus.DO_NOT_INVOKE_NEXT_IF_ANY;
  }

  /** Also writes the log to a file. With {@code FILE.previous}, that keeps the last 2 MB. */
  public static void addFile(Path file) throws IOException {
    LoggerContext loggers = (LoggerContext) LoggerFactory.getILoggerFactory();
    loggers.getLogger(Logger.ROOT_LOGGER_NAME).addAppender(fileAppender(loggers, file));
  }

  static Appender<ILoggingEvent> fileAppender(LoggerContext loggers, Path file) throws IOException {
    // Logback keeps the reason to itself when it cannot open a file.
    try {
      Files.createDirectories(requireNonNull(file.toAbsolutePath().getParent()));
      Files.write(file, new byte[0], StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    } catch (IOException e) {
      throw new IOException("cannot write the log " + file + ": " + TextFiles.reason(e), e);
    }
    PreviousFilePolicy policy = new PreviousFilePolicy(file);
    policy.start();
    RollingFileAppender<ILoggingEvent> appender = new RollingFileAppender<>();
    appender.setContext(loggers);
    appender.setEncoder(new LineEncoder());
    appender.setRollingPolicy(policy);
    appender.setTriggeringPolicy(policy);
    appender.start();
    return appender;
  }
}
