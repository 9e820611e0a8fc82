package cellophone.link;

import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.OptionalDouble;

/**
 * Measures a session's shared clock against ours, by pings. It never stops, since two machines'
 * clocks may part by a millisecond in ten seconds. All times are in microseconds.
 */
final class SessionClock {
  private static final int FIRST_ANSWERS = 9;
  private static final int KEPT_ANSWERS = 24;

  /** A peer that has not answered so many is asked at the slower pace. */
  private static final int QUICK_PINGS = 25;

  private static final long QUICK_GAP = 20_000;
  private static final long GAP = 250_000;
  private static final long STALE = 30_000_000;

  private record Answer(double offset, long roundTrip) {}

  private final Deque<Long> unanswered = new ArrayDeque<>();
  private final Deque<Answer> answers = new ArrayDeque<>();
  private long pings;
  private long nextPingAt;
  private long answeredAt;
  private double offset;

  SessionClock(long now) {
    nextPingAt = now;
  }

  long nextPingAt() {
    return nextPingAt;
  }

  /** Notes that a ping is sent now, and returns its number. */
  long ping(long now) {
    if (unanswered.size() == QUICK_PINGS) {
      unanswered.removeFirst();
    }
    unanswered.add(now);
    nextPingAt = now + (answers.size() < FIRST_ANSWERS && pings < QUICK_PINGS ? QUICK_GAP : GAP);
    return pings++;
  }

  void answer(LinkPacket.Pong pong, long now) {
    if (!unanswered.remove(pong.sentAt())) {
      return;
    } else if (answers.size() == KEPT_ANSWERS) {
      answers.removeFirst();
    }
    long roundTrip = now - pong.sentAt();
    answers.add(
        new Answer((double) pong.sharedTime() - ((double) now - roundTrip / 2.0), roundTrip));
    answeredAt = now;
    // A slow round trip was mostly slow one way. The median then passes over a damaged answer.
    double[] quickest =
        answers.stream()
            .sorted(Comparator.comparingLong(Answer::roundTrip))
            .limit(FIRST_ANSWERS - 2)
            .mapToDouble(Answer::offset)
            .sorted()
            .toArray();
    offset = quickest[quickest.length / 2];
  }

  /** Whether it is unknown although the quick pings, and a second of slow ones, have been sent. */
  boolean isOverdue(long now) {
    return pings > QUICK_PINGS + 1_000_000 / GAP && offset(now).isEmpty();
  }

  /** What the shared clock is ahead of ours; empty without enough answers of late. */
  OptionalDouble offset(long now) {
    return answers.size() < FIRST_ANSWERS || now - answeredAt > STALE
        ? OptionalDouble.empty()
        : OptionalDouble.of(offset);
  }
}
