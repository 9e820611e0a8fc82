package cellophone.cluster;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * The sample that all machines are to sound now. The leader's runs free, and the others ask it.
 *
 * <p>An answer was given between the question and its return, so it bounds the time from both
 * sides. The quickest way there and the quickest way back, among the last few seconds' answers,
 * give the tightest bounds; jitter and loss only make those rarer. For one thread.
 */
final class SharedClock {
  /** That are kept. Ten are asked for each second. */
  private static final int ANSWERS = 64;

  private static final int ENOUGH = 12;

  /** The pace is measured over no less than this, and over no more than twice the other. */
  private static final long SHORTEST_NANOS = 15_000_000_000L;

  private static final long LONGEST_NANOS = 300_000_000_000L;

  /** No two crystals differ by more. */
  private static final double MOST_SKEW = 0.0005;

  /** Bounds that cross by this many seconds mean that the leader's clock has jumped. */
  private static final double JUMP = 0.02;

  private record Answer(long asked, double sample, long returned) {}

  private record Line(long nanos, double sample, double perNano) {
    double at(long when) {
      return sample + (when - nanos) * perNano;
    }
  }

  private final int rate;
  private final Deque<Answer> answers = new ArrayDeque<>();
  private volatile Line line;
  private double spread;

  // Earlier estimates, against which the pace is measured.
  private @Nullable Line older;
  private @Nullable Line newer;

  SharedClock(int rate, long now) {
    this.rate = rate;
    line = new Line(now, 0, rate * 1e-9);
  }

  /** For any thread. */
  double at(long nanos) {
    return line.at(nanos);
  }

  /** For the leader. */
  void set(double sample, long now) {
    line = new Line(now, sample, line.perNano);
    forget();
  }

  /** It is about to ask another machine, and runs on as it is until then. */
  void forget() {
    answers.clear();
    older = null;
    newer = null;
    spread = 0;
  }

  /** Whether it has had enough answers to play by. */
  boolean isSet() {
    return answers.size() >= ENOUGH;
  }

  /** The seconds of the quickest way there and back. */
  double roundTrip() {
    return spread / rate;
  }

  void observe(long asked, double sample, long returned) {
    answers.add(new Answer(asked, sample, returned));
    if (answers.size() > ANSWERS) {
      answers.remove();
    }
    double least = Double.NEGATIVE_INFINITY;
    double most = Double.POSITIVE_INFINITY;
    for (Answer each : answers) {
      least = Math.max(least, each.sample + (returned - each.returned) * line.perNano);
      most = Math.min(most, each.sample + (returned - each.asked) * line.perNano);
    }
    if (least > most + JUMP * rate) {
      forget();
      observe(asked, sample, returned);
      return;
    }
    spread = Math.max(0, most - least);
    // With few answers the middle is no better than what it had, if that fits them.
    double now =
        isSet() || least > most
            ? (least + most) / 2
            : Math.max(least, Math.min(most, line.at(returned)));
    line = new Line(returned, now, pace(returned, now));
  }

  private double pace(long nanos, double sample) {
    if (answers.size() == ANSWERS && (newer == null || nanos - newer.nanos > LONGEST_NANOS)) {
      Line mark = new Line(nanos, sample, 0);
      older = requireNonNullElse(newer, mark);
      newer = mark;
    }
    if (older == null || nanos - older.nanos < SHORTEST_NANOS) {
      return line.perNano;
    }
    double skew = (sample - older.sample) / (nanos - older.nanos) / (rate * 1e-9) - 1;
    return rate * 1e-9 * (1 + Math.max(-MOST_SKEW, Math.min(MOST_SKEW, skew)));
  }
}
