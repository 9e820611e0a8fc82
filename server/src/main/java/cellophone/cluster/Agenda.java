package cellophone.cluster;

import static java.util.Objects.requireNonNull;

import cellophone.api.Dice;
import cellophone.patch.Json;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.BiConsumer;

/**
 * The proposals of all machines, and the leader's stamps that give them their times. Both come in
 * one order. Each stamp names the chain of all before it, so a machine knows when it has missed
 * one, or has been on the other side of a split. For one thread.
 */
final class Agenda {
  /** For a stamp without a rebuild. */
  static final long NO_REBUILD = -1;

  private static final long KEPT_NANOS = 10_000_000_000L;
  private static final long KEPT_WHILE_JOINING_NANOS = 60_000_000_000L;

  /** Some proposals of one machine. */
  record Motion(long id, List<Json.Value> proposals) {}

  /**
   * Has the motions with those ids take effect at a sample.
   *
   * @param after the chain that it continues
   */
  record Stamp(long after, List<Long> ids, long time, long rebuild) {
    long chain() {
      return ids.isEmpty() && rebuild == NO_REBUILD
          ? after
          : ids.stream().reduce(Dice.bits(Dice.bits(after, time), rebuild), Dice::bits);
    }

    Map<String, Object> written() {
      return Map.of("stamp", after, "of", ids, "at", time, "rebuild", rebuild);
    }

    static Stamp read(Json.Value written) throws IOException {
      List<Long> ids = new ArrayList<>();
      for (Json.Value id : written.get("of").items()) {
        ids.add(id.whole());
      }
      return new Stamp(
          written.get("stamp").whole(),
          ids,
          written.get("at").whole(),
          written.get("rebuild").whole());
    }
  }

  private record Kept<T>(T thing, long nanos) {}

  private final BiConsumer<Stamp, List<Motion>> taker;
  private final Map<Long, Kept<Motion>> motions = new LinkedHashMap<>();
  private final Set<Long> unstamped = new LinkedHashSet<>();

  /** Those that did not fit, and that a state from another machine may fit. */
  private final Deque<Kept<Stamp>> unfit = new ArrayDeque<>();

  private OptionalLong chain = OptionalLong.empty();

  Agenda(BiConsumer<Stamp, List<Motion>> taker) {
    this.taker = taker;
  }

  /** Empty while it follows none. */
  OptionalLong chain() {
    return chain;
  }

  List<Long> unstamped() {
    return List.copyOf(unstamped);
  }

  void add(Motion motion, long now) {
    motions.put(motion.id, new Kept<>(motion, now));
    unstamped.add(motion.id);
  }

  /** Returns whether it fits the chain, and has been taken. */
  boolean add(Stamp stamp, boolean ofLeader, long now) {
    if (take(stamp)) {
      return true;
    } else if (ofLeader) {
      stamp.ids.forEach(unstamped::remove);
    }
    unfit.add(new Kept<>(stamp, now));
    return false;
  }

  private boolean take(Stamp stamp) {
    if (!chain.equals(OptionalLong.of(stamp.after)) || !motions.keySet().containsAll(stamp.ids)) {
      return false;
    }
    chain = OptionalLong.of(stamp.chain());
    stamp.ids.forEach(unstamped::remove);
    taker.accept(
        stamp, stamp.ids.stream().map(id -> requireNonNull(motions.remove(id)).thing).toList());
    return true;
  }

  /** Goes on from that chain, with the stamps that have come since. */
  void follow(long from) {
    chain = OptionalLong.of(from);
    unfit.forEach(each -> take(each.thing));
    unfit.clear();
  }

  /** Follows no chain, and keeps what comes for the next. */
  void leave() {
    chain = OptionalLong.empty();
  }

  /** Whether any stamp has come that a state fetched from now on can go on with. */
  boolean hasUnfit() {
    return !unfit.isEmpty();
  }

  void expire(long now) {
    long kept = chain.isPresent() ? KEPT_NANOS : KEPT_WHILE_JOINING_NANOS;
    motions.values().removeIf(each -> now - each.nanos > kept);
    unstamped.retainAll(motions.keySet());
    unfit.removeIf(each -> now - each.nanos > kept);
  }
}
