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
 * Matches the machines' proposals with the leader's stamps, which give them a sample. All machines
 * receive both in the same order. Each stamp names a hash of all earlier ones, the <em>chain</em>,
 * so a machine can tell that it has missed one or was on the other side of a network split. Not
 * thread-safe.
 */
final class StampChain {
  /** The {@code rebuild} of a stamp that schedules none. */
  static final long NO_REBUILD = -1;

  private static final long RETENTION_NANOS = 10_000_000_000L;
  private static final long JOINING_RETENTION_NANOS = 60_000_000_000L;

  /** Proposals that one machine sent in one message. */
  record ProposalBundle(long id, List<Json.Value> proposals) {}

  /**
   * Makes the bundles with those ids take effect at the sample {@code time}.
   *
   * @param after the chain before this stamp
   * @param rebuild the sample at which pending changes of shape are swapped in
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

    static Stamp read(Json.Value json) throws IOException {
      List<Long> ids = new ArrayList<>();
      for (Json.Value id : json.get("of").items()) {
        ids.add(id.integer());
      }
      return new Stamp(
          json.get("stamp").integer(),
          ids,
          json.get("at").integer(),
          json.get("rebuild").integer());
    }
  }

  private record Received<T>(T message, long nanos) {}

  private final BiConsumer<Stamp, List<ProposalBundle>> applier;
  private final Map<Long, Received<ProposalBundle>> bundles = new LinkedHashMap<>();
  private final Set<Long> unstamped = new LinkedHashSet<>();

  /** Stamps that did not continue the chain. They may continue that of a state fetched later. */
  private final Deque<Received<Stamp>> unmatched = new ArrayDeque<>();

  private OptionalLong chain = OptionalLong.empty();
  private boolean applying;

  StampChain(BiConsumer<Stamp, List<ProposalBundle>> applier) {
    this.applier = applier;
  }

  /** The hash of the stamps applied so far; empty after {@link #leave}. */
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

  /** Applies the stamp and returns true if it continues the chain. Otherwise keeps it for later. */
  boolean add(Stamp stamp, boolean fromLeader, long now) {
    if (tryApply(stamp)) {
      return true;
    } else if (fromLeader) {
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
    applying = true;
    stamp.ids.forEach(unstamped::remove);
    applier.accept(
        stamp, stamp.ids.stream().map(id -> requireNonNull(bundles.remove(id)).message).toList());
    applying = false;
    return true;
  }

  /**
   * After a throw, leaves the chain and returns true if that came while a stamp was being applied.
   */
  boolean leaveIfHalfApplied() {
    if (!applying) {
      return false;
    }
    applying = false;
    leave();
    return true;
  }

  /** Adopts that chain, and applies the kept stamps that continue it. */
  void continueFrom(long from) {
    chain = OptionalLong.of(from);
    unmatched.forEach(each -> tryApply(each.message));
    unmatched.clear();
  }

  /** Stops applying stamps, and keeps them for {@link #continueFrom}. */
  void leave() {
    chain = OptionalLong.empty();
  }

  /** Whether stamps are arriving, so that none after a state fetched from now on can be missed. */
  boolean hasUnmatched() {
    return !unmatched.isEmpty();
  }

  void expire(long now) {
    long retention = chain.isPresent() ? RETENTION_NANOS : JOINING_RETENTION_NANOS;
    bundles.values().removeIf(each -> now - each.nanos > retention);
    unstamped.retainAll(bundles.keySet());
    unmatched.removeIf(each -> now - each.nanos > retention);
  }
}
