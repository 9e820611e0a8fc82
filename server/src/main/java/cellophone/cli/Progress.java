package cellophone.cli;

import java.io.Console;
import me.tongfei.progressbar.ConsoleProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;

/** A progress bar, where there is a terminal to show it on. */
final class Progress implements AutoCloseable {
  private static final int COLUMNS = 76;

  private final @Nullable ProgressBar bar;

  /** How much of what is counted makes one step of the bar. */
  private final int perStep;

  private long nextStep;

  Progress(long samples, int rate) {
    this("Rendering", " s", samples, rate);
  }

  /** Counts things, such as takes. */
  Progress(String task, long total) {
    this(task, "", total, 1);
  }

  /** Counts seconds, and shows them as hours. */
  static Progress inHours(String task, long seconds) {
    return new Progress(task, " h", seconds, 3600);
  }

  private Progress(String task, String unit, long total, int perStep) {
    this.perStep = perStep;
    bar =
        isTerminal()
            ? new ProgressBarBuilder()
                .setTaskName(task)
                .setInitialMax((total + perStep - 1) / perStep)
                .setUnit(unit, 1)
                // The default opens the terminal with JLine, after which Ctrl-C runs no shutdown
                // hook.
                .setConsumer(new ConsoleProgressBarConsumer(System.err, COLUMNS))
                .setStyle(ProgressBarStyle.ASCII)
                .setUpdateIntervalMillis(200)
                .clearDisplayOnFinish()
                .build()
            : null;
  }

  /** From Java 22 there may be a console without a terminal, and a method that tells. */
  @SuppressWarnings("SystemConsoleNull")
  private static boolean isTerminal() {
    Console console = System.console();
    try {
      return console != null && (Boolean) Console.class.getMethod("isTerminal").invoke(console);
    } catch (ReflectiveOperationException older) {
      return true;
    }
  }

  boolean isShown() {
    return bar != null;
  }

  void reached(long done) {
    if (bar != null && done >= nextStep * perStep) {
      nextStep = done / perStep + 1;
      bar.stepTo(done / perStep);
    }
  }

  @Override
  public void close() {
    if (bar != null) {
      bar.close();
    }
  }
}
