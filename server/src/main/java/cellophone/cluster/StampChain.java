package cellophone.cluster;

import static java.util.Objects.requireNonNull;

import cellophone.api.Dice;
import cellophone.support.Json;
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
final class StampChain {
  /** For a stamp without a rebuild. */
  static final long NO_REBUILD = -1;

  private static final long RETENTION_NANOS = 10_000_000_000L;
  private static final long JOINING_RETENTION_NANOS = 60_000_000_000L;

  /** Some proposals of one machine. */
  record ProposalBundle(long id, List<Json.Value> proposals) {}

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

    Map<String, Object> toJson() {
      return Map.of("stamp", after, "of", ids, "at", time, "rebuild", rebuild);
    }

    static Stamp read(Json.Value written) throws IOException {
      List<Long> ids = new ArrayList<>();
      for (Json.Value id : written.get("of").items()) {
        ids.add(id.integer());
      }
      return new Stamp(
          written.get("stamp").integer(),
          ids,
          written.get("at").integer(),
          written.get("rebuild").integer());
    }
  }

  private record Received<T>(T message, long nanos) {}

  private final BiConsumer<Stamp, List<ProposalBundle>> applier;
  private final Map<Long, Received<ProposalBundle>> bundles = new LinkedHashMap<>();
  private final Set<Long> unstamped = new LinkedHashSet<>();

  /** Those that did not fit, and that a state from another machine may fit. */
  private final Deque<Received<Stamp>> unmatched = new ArrayDeque<>();

  private OptionalLong chain = OptionalLong.empty();

  StampChain(BiConsumer<Stamp, List<ProposalBundle>> applier) {
    this.applier = applier;
  }

  /** Empty while it follows none. */
  OptionalLong chain() {
    return chain;
  }

  List<Long> unstamped() {
    return List.copyOf(unstamped);
  }

  void add(ProposalBundle bundle, long now) {
    bundles.put(bundle.id, new Received<>(bundle, now));
    unstamped.add(bundle.id);
  }

  /** Returns whether it fits the chain, and has been taken. */
  boolean add(Stamp stamp, boolean ofLeader, long now) {
    if (tryApply(stamp)) {
      return true;
    } else if (ofLeader) {
      stamp.ids.forEach(unstamped::remove);
    }
    unmatched.add(new Received<>(stamp, now));
    return false;
  }

  private boolean tryApply(Stamp stamp) {
    if (!chain.equals(OptionalLong.of(stamp.after)) || !bundles.keySet().containsAll(stamp.ids)) {
      return false;
    }
    chain = OptionalLong.of(stamp.chain());
    stamp.ids.forEach(unstamped::remove);
    applier.accept(
        stamp, stamp.ids.stream().map(id -> requireNonNull(bundles.remove(id)).message).toList());
    return true;
  }

  /** Goes on from that chain, with the stamps that have come since. */
  void continueFrom(long from) {
    chain = OptionalLong.of(from);
    unmatched.forEach(each -> tryApply(each.message));
    unmatched.clear();
  }

  /** Follows no chain, and keeps what comes for the next. */
  void leave() {
    chain = OptionalLong.empty();
  }

  /** Whether any stamp has come that a state fetched from now on can go on with. */
  boolean hasUnmatched() {
    return !unmatched.isEmpty();
  }

  void expire(long now) {
    long kept = chain.isPresent() ? RETENTION_NANOS : JOINING_RETENTION_NANOS;
    bundles.values().removeIf(each -> now - each.nanos > kept);
    unstamped.retainAll(bundles.keySet());
    unmatched.removeIf(each -> now - each.nanos > kept);
  }
}
