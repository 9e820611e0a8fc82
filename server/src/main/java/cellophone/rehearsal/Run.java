package cellophone.rehearsal;

import cellophone.patch.Patch;
import cellophone.takes.Outcome;
import cellophone.takes.ReportFolder;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.function.LongConsumer;

/** One of the two ways to play a show: in excerpts, or whole. */
interface Run extends AutoCloseable {
  /** Further findings have their render line alone, which bounds the folder and the time. */
  int MAX_CLIPS = 100;

  double CLIP_SECONDS = 15;

  /**
   * Returns when all is played, or soon after {@link #stop}.
   *
   * @param progress is told the seconds of the show that are done, on any thread
   */
  void play(ReportFolder folder, LongConsumer progress) throws IOException;

  /** For any thread. */
  void stop();

  /** Sentences that say what has been played, and what that cannot show. */
  List<String> coverage();

  @Override
  void close();

  /** The symptom of a second that this computer cannot keep up with. */
  static Optional<Symptom> slowness(Patch patch, Load load) {
    int cores = Runtime.getRuntime().availableProcessors();
    return load.busiestThread(patch, cores) <= Load.LIMIT
        ? Optional.empty()
        : Optional.of(
            Symptom.at(
                load.second() - 1,
                Symptom.Kind.SLOW,
                "",
                "this computer may not keep up: a second needs " + load.describe(cores)));
  }

  /** The symptom of a take that has not come to its end, at that second of it. */
  static Symptom failure(Outcome.Failed<?> failed, double seconds) {
    return Symptom.at(
        seconds,
        failed.cause() == Outcome.Cause.TOO_LONG ? Symptom.Kind.SLOW : Symptom.Kind.FAULT,
        "take",
        "it could not be played: " + failed.why());
  }
}
