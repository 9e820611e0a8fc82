package cellophone.cli;

import cellophone.patch.BadPatch;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say how the takes of {@code explore} and {@code rehearse} are run. */
final class TakeOptions {
  @Option(
      names = "--timeout",
      paramLabel = "T",
      description = "Gives a take up after so long. By default, a minute and twice its duration.")
  private @Nullable String timeout;

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "By default, the cores. The result is the same.")
  private @Nullable String threads;

  /** The time that one take may run, where the longest has so many seconds of sound. */
  Duration limit(double longestTake) throws BadPatch {
    double seconds = timeout == null ? 60 + 2 * longestTake : Flags.seconds("--timeout", timeout);
    if (seconds == 0) {
      throw Flags.mistake("--timeout " + timeout, "no take is done in no time");
    }
    return Duration.ofMillis(Math.round(1000 * seconds));
  }

  int threads() throws BadPatch {
    return Flags.threads(threads, Runtime.getRuntime().availableProcessors());
  }
}
