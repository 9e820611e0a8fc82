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
  private static final int PONGS_KEPT = 64;

  private static final int MIN_PONGS = 12;

  /** The pace is measured over no less than this, and over no more than twice the other. */
  private static final long MIN_BASELINE_NANOS = 15_000_000_000L;

  private static final long BASELINE_STEP_NANOS = 300_000_000_000L;

  /** No two crystals differ by more. */
  private static final double MAX_SKEW = 0.0005;

  /** Bounds that cross by this many seconds mean that the leader's clock has jumped. */
  private static final double JUMP_SECONDS = 0.02;

  private record Pong(long asked, double sample, long returned) {}

  private record Estimate(long nanos, double sample, double perNano) {
    double at(long when) {
      return sample + (when - nanos) * perNano;
    }
  }

  private final int rate;
  private final Deque<Pong> pongs = new ArrayDeque<>();
  private volatile Estimate estimate;
  private double spread;

  // Earlier estimates, against which the pace is measured.
  private @Nullable Estimate older;
  private @Nullable Estimate newer;

  SharedClock(int rate, long now) {
    this.rate = rate;
    estimate = new Estimate(now, 0, rate * 1e-9);
  }

  /** For any thread. */
  double at(long nanos) {
    return estimate.at(nanos);
  }

  /** For the leader. */
  void set(double sample, long now) {
    estimate = new Estimate(now, sample, estimate.perNano);
    clearPongs();
  }

  /** It is about to ask another machine, and runs on as it is until then. */
  void clearPongs() {
    pongs.clear();
    older = null;
    newer = null;
    spread = 0;
  }

  /** Whether it has had enough answers to play by. */
  boolean isSynchronized() {
    return pongs.size() >= MIN_PONGS;
  }

  /** The seconds of the quickest way there and back. */
  double roundTrip() {
    return spread / rate;
  }

  void observe(long asked, double sample, long returned) {
    pongs.add(new Pong(asked, sample, returned));
    if (pongs.size() > PONGS_KEPT) {
      pongs.remove();
    }
    double least = Double.NEGATIVE_INFINITY;
    double most = Double.POSITIVE_INFINITY;
    for (Pong each : pongs) {
      least = Math.max(least, each.sample + (returned - each.returned) * estimate.perNano);
      most = Math.min(most, each.sample + (returned - each.asked) * estimate.perNano);
    }
    if (least > most + JUMP_SECONDS * rate) {
      clearPongs();
      observe(asked, sample, returned);
      return;
    }
    spread = Math.max(0, most - least);
    // With few answers the middle is no better than what it had, if that fits them.
    double now =
        isSynchronized() || least > most
            ? (least + most) / 2
            : Math.max(least, Math.min(most, estimate.at(returned)));
    estimate = new Estimate(returned, now, measureRate(returned, now));
  }

  private double measureRate(long nanos, double sample) {
    if (pongs.size() == PONGS_KEPT
        && (newer == null || nanos - newer.nanos > BASELINE_STEP_NANOS)) {
      Estimate mark = new Estimate(nanos, sample, 0);
      older = requireNonNullElse(newer, mark);
      newer = mark;
    }
    if (older == null || nanos - older.nanos < MIN_BASELINE_NANOS) {
      return estimate.perNano;
    }
    double skew = (sample - older.sample) / (nanos - older.nanos) / (rate * 1e-9) - 1;
    return rate * 1e-9 * (1 + Math.max(-MAX_SKEW, Math.min(MAX_SKEW, skew)));
  }
}
