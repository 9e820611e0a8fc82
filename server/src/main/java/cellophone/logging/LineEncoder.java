package cellophone.logging;

import static java.nio.charset.StandardCharsets.UTF_8;

import cellophone.support.LogThrottle;
import cellophone.support.Printable;
import cellophone.support.TimeSource;
import cellophone.support.TokenBucket;
import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.IThrowableProxy;
import ch.qos.logback.core.encoder.EncoderBase;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Formats a log entry as one line, followed by its stack trace if it has one. Every line of a trace
 * is indented, and control characters in messages are replaced, so text from outside cannot forge a
 * line. Repeated warnings are counted, and after a burst only one entry a minute passes.
 */
final class LineEncoder extends EncoderBase<ILoggingEvent> {
  private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss");
  private static final int MAX_MESSAGE_CHARS = 2000;
  private static final int MAX_TRACE_CHARS = 8000;
  private static final int MAX_FRAMES = 24;

  /** No entry is longer: UTF-8 takes up to three bytes for a char, and the rest is short. */
  static final int MAX_ENTRY_BYTES = 3 * (MAX_MESSAGE_CHARS + MAX_TRACE_CHARS) + 100;

  private final LogThrottle warnings = new LogThrottle(200, 1 / 60.0, TimeSource.SYSTEM);
  private final TokenBucket infoBudget = new TokenBucket(200, 1 / 60.0, TimeSource.SYSTEM);

  @Override
  public byte[] encode(ILoggingEvent entry) {
    String message = printable(entry.getFormattedMessage());
    String trace = trace(entry.getThrowableProxy());
    // Entries with different traces are no repeats. The count goes on the first line.
    Optional<String> admitted =
        entry.getLevel().isGreaterOrEqual(Level.WARN)
            ? warnings.admit(trace + message).map(counted -> counted.substring(trace.length()))
            : Optional.of(message).filter(unused -> infoBudget.tryAcquire());
    if (admitted.isEmpty()) {
      return new byte[0];
    }
    String time = TIME.format(entry.getInstant().atZone(ZoneId.systemDefault()));
    return (time + " " + entry.getLevel() + " " + admitted.get() + trace + "\n").getBytes(UTF_8);
  }

  /** The innermost frames of the throwable and of each cause; empty for null. */
  private static String trace(@Nullable IThrowableProxy thrown) {
    StringBuilder trace = new StringBuilder();
    for (IThrowableProxy each = thrown; each != null; each = each.getCause()) {
      trace.append(trace.isEmpty() ? "\n\t" : "\n\tCaused by: ").append(each.getClassName());
      if (each.getMessage() != null) {
        trace.append(": ").append(printable(each.getMessage()));
      }
      Stream.of(each.getStackTraceElementProxyArray())
          .limit(MAX_FRAMES)
          .forEach(frame -> trace.append("\n\t\t").append(printable(frame.getSTEAsString())));
    }
    return truncate(trace.toString(), MAX_TRACE_CHARS);
  }

  private static String printable(@Nullable String text) {
    return Printable.of(truncate(String.valueOf(text), MAX_MESSAGE_CHARS));
  }

  private static String truncate(String text, int maxChars) {
    return text.substring(0, Math.min(maxChars, text.length()));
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
