package cellophone.logging;

import static java.nio.charset.StandardCharsets.UTF_8;

import cellophone.support.LogThrottle;
import cellophone.support.Printable;
import cellophone.support.TimeSource;
import cellophone.support.TokenBucket;
import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.ConsoleAppender;
import ch.qos.logback.core.encoder.EncoderBase;
import ch.qos.logback.core.spi.ContextAwareBase;
import java.io.IOException;
import java.nio.file.Path;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sends the log to standard error, one line an event. Set up in code, which starts faster. */
public final class Logging extends ContextAwareBase implements Configurator {
  private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss");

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
    // Lost packets and absent machines are routine. The cluster says what comes of them.
    loggers.getLogger("org.jgroups").setLevel(Level.OFF);
    loggers.getLogger("cellophone.cluster.Protocols").setLevel(Level.OFF);
    return ExecutionStatus.DO_NOT_INVOKE_NEXT_IF_ANY;
  }

  public static void addFile(Path file) throws IOException {
    LogFile appender = new LogFile(file, 1 << 20, new LineEncoder()::encode);
    appender.start();
    ((LoggerContext) LoggerFactory.getILoggerFactory())
        .getLogger(Logger.ROOT_LOGGER_NAME)
        .addAppender(appender);
  }

  /** Trouble that repeats is counted, and after a burst of it only a line a minute passes. */
  static final class LineEncoder extends EncoderBase<ILoggingEvent> {
    private static final int LONGEST = 2000;

    private final LogThrottle trouble = new LogThrottle(200, 1 / 60.0, TimeSource.SYSTEM);
    private final TokenBucket news = new TokenBucket(200, 1 / 60.0, TimeSource.SYSTEM);

    @Override
    public byte[] encode(ILoggingEvent event) {
      String whole = event.getFormattedMessage();
      String text = Printable.of(whole.substring(0, Math.min(LONGEST, whole.length())));
      Optional<String> line =
          event.getLevel().isGreaterOrEqual(Level.WARN)
              ? trouble.admit(text)
              : Optional.of(text).filter(each -> news.tryAcquire());
      return line.map(
              each ->
                  TIME.format(event.getInstant().atZone(ZoneId.systemDefault()))
                      + " "
                      + event.getLevel()
                      + " "
                      + each
                      + "\n")
          .orElse("")
          .getBytes(UTF_8);
    }

    @Override
    public byte[] headerBytes() {
      return new byte[0];
    }

    @Override
    public byte[] footerBytes() {
      return new byte[0];
    }
  }
}
