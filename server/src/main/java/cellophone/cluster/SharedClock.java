package cellophone.cluster;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * Gives the sample that all machines are to sound at any moment. The leader's clock runs free, and
 * the others ping it.
 *
 * <p>The leader read its clock between the ping and the pong, so each pong bounds the time from
 * both sides. The fastest outward and return trips of the last few seconds give the tightest
 * bounds; jitter and loss only make those rarer. It belongs to the cluster thread.
 */
final class SharedClock {
  /** Ten pongs arrive each second. */
  private static final int PONGS_KEPT = 64;

  private static final int MIN_PONGS = 12;

  /** The rate is measured over at least this long, and over at most two baseline steps. */
  private static final long MIN_BASELINE_NANOS = 15_000_000_000L;

  private static final long BASELINE_STEP_NANOS = 300_000_000_000L;

  /** No two crystals differ by more than 500 ppm. */
  private static final double MAX_SKEW = 0.0005;

  /** Bounds that cross by this many seconds mean that the leader's clock has jumped. */
  private static final double JUMP_SECONDS = 0.02;

  private record Pong(long sentAt, double sample, long receivedAt) {}

  private record Estimate(long nanos, double sample, double perNano) {
    double at(long when) {
      return sample + (when - nanos) * perNano;
    }
  }

  private final int rate;
  private final Deque<Pong> pongs = new ArrayDeque<>();
  private volatile Estimate estimate;
  private double spread;

  // Earlier estimates, against which the rate is measured.
  private @Nullable Estimate older;
  private @Nullable Estimate newer;

  SharedClock(int rate, long now) {
    this.rate = rate;
    estimate = new Estimate(now, 0, rate * 1e-9);
  }

  /** The sample at that {@link System#nanoTime}. Any thread may ask. */
  double at(long nanos) {
    return estimate.at(nanos);
  }

  /** Sets the clock. Only the leader does so. */
  void set(double sample, long now) {
    estimate = new Estimate(now, sample, estimate.perNano);
    clearPongs();
  }

  /** Forgets the pongs, as when the leader changes. The clock runs on from its last estimate. */
  void clearPongs() {
    pongs.clear();
    older = null;
    newer = null;
    spread = 0;
  }

  /** Whether enough pongs have arrived to play by this clock. */
  boolean isSynchronized() {
    return pongs.size() >= MIN_PONGS;
  }

  /** The fastest outward trip plus the fastest return, in seconds. */
  double roundTrip() {
    return spread / rate;
  }

  void observe(long sentAt, double sample, long receivedAt) {
    pongs.add(new Pong(sentAt, sample, receivedAt));
    if (pongs.size() > PONGS_KEPT) {
      pongs.remove();
    }
    double lower = Double.NEGATIVE_INFINITY;
    double upper = Double.POSITIVE_INFINITY;
    for (Pong each : pongs) {
      lower = Math.max(lower, each.sample + (receivedAt - each.receivedAt) * estimate.perNano);
      upper = Math.min(upper, each.sample + (receivedAt - each.sentAt) * estimate.perNano);
    }
    if (lower > upper + JUMP_SECONDS * rate) {
      clearPongs();
      observe(sentAt, sample, receivedAt);
      return;
    }
    spread = Math.max(0, upper - lower);
    // With few pongs the midpoint is no better than the old estimate, if that is within bounds.
    double now =
        isSynchronized() || lower > upper
            ? (lower + upper) / 2
            : Math.max(lower, Math.min(upper, estimate.at(receivedAt)));
    estimate = new Estimate(receivedAt, now, measureRate(receivedAt, now));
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
