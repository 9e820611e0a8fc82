package cellophone.osc;

import static java.util.stream.Collectors.groupingBy;

import cellophone.control.AddressSpace;
import cellophone.control.BadMessage;
import cellophone.engine.Health;
import cellophone.patch.OscSettings;
import cellophone.stream.Streams;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether a subscription fits, and whose place it takes if it does not. Nobody can tell
 * whether a UDP subscriber still listens, so one program's dead subscribers must not bar another's.
 * The {@link Publisher}'s lock guards it.
 */
final class SubscriberLimits {
  private static final int MAX_PATTERNS = 1024;
  private static final int MAX_STREAMS = 1024;
  private static final String TOPIC = "osc subscribers";
  private static final long PROBLEM_NANOS = 60_000_000_000L;
  private static final String TOO_MANY = "there are already 64 subscribers, which is the limit";
  private static final String TOO_MANY_STREAMS =
      "that would pass the limit of 1,024 patterns a subscriber, or of 1,024 streams";

  private final Health health;
  private boolean hasProblem;
  private long refusedAt;

  SubscriberLimits(Health health) {
    this.health = health;
  }

  /**
   * Returns the leases that must end so that the sender's subscriber fits.
   *
   * @param wanted all the subscriptions that it is to have
   * @param others the leases of all other subscribers
   * @throws BadMessage if there is no room even so
   */
  List<Lease> makeRoom(
      Client sender,
      List<Subscription> wanted,
      List<Lease> others,
      List<Subscriber> fromPatch,
      AddressSpace addresses,
      long now)
      throws BadMessage {
    List<Streams.Request> fixed = new ArrayList<>(requests(wanted, addresses));
    String tooLarge = wanted.size() > MAX_PATTERNS ? TOO_MANY_STREAMS : excess(fixed, addresses);
    if (tooLarge != null) {
      throw new BadMessage("/server/subscribe", tooLarge);
    }
    fromPatch.forEach(each -> fixed.addAll(requests(each.subscriptions(), addresses)));
    Map<Lease, List<Streams.Request>> kept = new LinkedHashMap<>();
    others.forEach(each -> kept.put(each, requests(each.subscriber.subscriptions(), addresses)));
    while (true) {
      List<Streams.Request> all = new ArrayList<>(fixed);
      kept.values().forEach(all::addAll);
      boolean tooMany = fromPatch.size() + kept.size() >= OscSettings.MAX_SUBSCRIBERS;
      String why = tooMany ? TOO_MANY : excess(all, addresses);
      if (why == null) {
        return others.stream().filter(each -> !kept.containsKey(each)).toList();
      }
      List<Lease> candidates =
          kept.entrySet().stream()
              .filter(each -> tooMany || !each.getValue().isEmpty())
              .map(Map.Entry::getKey)
              .toList();
      kept.remove(choose(candidates, sender, now).orElseThrow(() -> turnAway(why, now)));
    }
  }

  private static List<Streams.Request> requests(
      Collection<Subscription> subscriptions, AddressSpace addresses) {
    return Subscriber.coveredStreams(subscriptions, addresses).entrySet().stream()
        .map(
            each ->
                new Streams.Request(each.getKey().source(), each.getKey().shape(), each.getValue()))
        .toList();
  }

  /** Says which limit the streams pass, if any. */
  private static @Nullable String excess(List<Streams.Request> streams, AddressSpace addresses) {
    if (streams.size() > MAX_STREAMS) {
      return TOO_MANY_STREAMS;
    }
    return Streams.bytes(streams, addresses.patch().audio()) > Runtime.getRuntime().maxMemory() / 8
        ? "the streams would take too much memory; ask for a smaller size or fps"
        : null;
  }

  /**
   * A lease whose socket has fallen silent, or else one of a socket or a host that has the most.
   */
  private static Optional<Lease> choose(List<Lease> candidates, Client sender, long now) {
    return candidates.stream()
        .filter(each -> each.isStale(now))
        .max(Comparator.comparingLong(each -> now - each.socketHeardAt()))
        .or(() -> fromLargestShare(candidates, sender, client -> client, now))
        .or(
            () ->
                fromLargestShare(
                    candidates, sender, client -> List.of(client.host(), client.isUdp()), now));
  }

  /**
   * The UDP lease that was renewed longest ago, of the owner with the most. That owner must be left
   * with at least as many as the sender's will have, or the two would keep displacing each other.
   */
  private static Optional<Lease> fromLargestShare(
      List<Lease> candidates, Client sender, Function<Client, Object> owner, long now) {
    Map<Object, List<Lease>> shares =
        candidates.stream().collect(groupingBy(each -> owner.apply(each.holder())));
    int sendersShare = shares.getOrDefault(owner.apply(sender), List.of()).size() + 1;
    return shares.values().stream()
        .filter(share -> share.get(0).holder().isUdp() && share.size() > sendersShare)
        .max(Comparator.comparingInt(List::size))
        .flatMap(
            share -> share.stream().max(Comparator.comparingLong(each -> now - each.renewedAt())));
  }

  private BadMessage turnAway(String why, long now) {
    hasProblem = true;
    refusedAt = now;
    health.problem(TOPIC, "a subscriber has been turned away: " + why);
    return new BadMessage("/server/subscribe", why);
  }

  /** The problem lasts while all places are taken, and otherwise for a minute. */
  void poll(int subscribers, long now) {
    if (subscribers < OscSettings.MAX_SUBSCRIBERS && now - refusedAt > PROBLEM_NANOS) {
      clearProblem();
    }
  }

  /** Called when a subscriber has left, which makes room. */
  void clearProblem() {
    if (hasProblem) {
      hasProblem = false;
      health.problem(TOPIC, null);
    }
  }
}
