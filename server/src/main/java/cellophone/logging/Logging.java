package cellophone.logging;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.ConsoleAppender;
import ch.qos.logback.core.spi.ContextAwareBase;
import org.slf4j.Logger;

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
}
