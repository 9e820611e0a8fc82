package cellophone.osc;

import cellophone.control.AddressSpace;
import cellophone.control.BadMessage;
import cellophone.control.ChangeTracker;
import cellophone.control.Controller;
import cellophone.engine.Health;
import cellophone.support.SupervisedThread;
import cellophone.support.ThreadJob;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Holds the subscribers, and runs the thread that sends them values and frames. Thread-safe. What
 * is called for every incoming packet takes no lock, so it never waits for a send.
 */
final class Publisher implements ThreadJob, AutoCloseable {
  /** How often parameters are checked for changes. */
  private static final long POLL_NANOS = 25_000_000;

  /** How often the patch is checked for new subscribers while there are none. */
  private static final long IDLE_NANOS = 250_000_000;

  private final Controller controller;
  private final UdpPort udp;
  private final SendContext context;
  private final SupervisedThread thread;
  private final ClientErrorLog errorLog;
  private final SubscriberLimits limits;
  private final ChangeTracker changes;
  private final PatchSubscribers fromPatch;
  private final List<Lease> leases = new CopyOnWriteArrayList<>();
  private AddressSpace addresses;
  private long polledAt;
  private boolean failed;

  Publisher(
      Controller controller,
      UdpPort udp,
      NamedHosts hosts,
      SendContext context,
      ClientErrorLog errorLog) {
    this.controller = controller;
    this.udp = udp;
    this.context = context;
    this.errorLog = errorLog;
    Health health = context.engine().health();
    thread = health.supervisor().thread("osc-out", this);
    limits = new SubscriberLimits(health);
    changes = new ChangeTracker(controller);
    addresses = controller.addresses();
    polledAt = context.time().nanos();
    fromPatch = new PatchSubscribers(to -> newSubscriber(hosts.destination(to)), health, errorLog);
    fromPatch.update(addresses);
  }

  void start() {
    thread.start();
  }

  private Subscriber newSubscriber(Destination destination) {
    return new Subscriber(destination, controller, context, thread::wake);
  }

  private Stream<Subscriber> subscribers() {
    return Stream.concat(fromPatch.all().stream(), leases.stream().map(lease -> lease.subscriber));
  }

  /**
   * Subscribes the client {@code to} at the request of {@code sender}, or renews that.
   *
   * @param tentative whether the sender's socket may be closed already, so that only its own
   *     packets are to keep the subscriber alive
   */
  synchronized void subscribe(
      Client sender, Client to, Subscription subscription, boolean tentative) throws BadMessage {
    Optional<String> mismatch = subscription.mismatch(controller.addresses());
    if (mismatch.isPresent()) {
      throw new BadMessage("/server/subscribe", mismatch.get());
    }
    long now = context.time().nanos();
    Lease lease = leases.stream().filter(each -> each.subscriber.isAt(to)).findAny().orElse(null);
    makeRoom(sender, lease, subscription, now);
    if (lease == null) {
      lease = new Lease(newSubscriber(to.destination(udp)), sender, now);
      leases.add(lease);
    }
    lease.renew(sender, tentative, now);
    lease.subscriber.add(subscription);
    thread.wake();
  }

  private void makeRoom(Client sender, @Nullable Lease own, Subscription subscription, long now)
      throws BadMessage {
    List<Subscription> wanted =
        new ArrayList<>(own == null ? List.of() : own.subscriber.subscriptions());
    wanted.removeIf(each -> each.key().equals(subscription.key()));
    wanted.add(subscription);
    List<Lease> others = leases.stream().filter(each -> !each.equals(own)).toList();
    for (Lease displaced :
        limits.makeRoom(sender, wanted, others, fromPatch.all(), controller.addresses(), now)) {
      errorLog.log(
          "dropped a subscriber of "
              + displaced.holder().host().getHostAddress()
              + " to make room for another");
      remove(displaced);
    }
  }

  /** Whether anything is sent to that client. */
  boolean isSubscriber(Client client) {
    return leases.stream().anyMatch(each -> each.subscriber.isAt(client));
  }

  /** Ends the subscriptions of a connection that has closed. */
  void disconnect(Client client) {
    if (Thread.holdsLock(this)) {
      // A WebSocket may report its end from within a send, while its streams are being iterated.
      leases.stream().filter(each -> each.subscriber.isAt(client)).forEach(Lease::end);
    } else {
      unsubscribe(client, null);
    }
  }

  /** Ends the client's subscription to a pattern, or all of its subscriptions for null. */
  synchronized void unsubscribe(Client to, @Nullable String pattern) {
    unsubscribe(leases.stream().filter(each -> each.subscriber.isAt(to)).toList(), pattern);
  }

  /**
   * The same for a request that names no port. If the sender has no subscriptions, it is for those
   * that single-use sockets of its host made for another port, since some programs send each
   * message from a new socket.
   */
  synchronized void unsubscribeSender(
      Client sender, Client replyTo, @Nullable String pattern, Predicate<Client> isSingleUse) {
    List<Lease> own = leases.stream().filter(each -> isOwn(each, sender, replyTo)).toList();
    unsubscribe(
        own.isEmpty()
            ? leases.stream()
                .filter(each -> sender.mayBeSameProgram(each.holder()))
                .filter(
                    each -> isSingleUse.test(each.holder()) && !each.subscriber.isAt(each.holder()))
                .toList()
            : own,
        pattern);
  }

  private void unsubscribe(List<Lease> chosen, @Nullable String pattern) {
    for (Lease lease : chosen) {
      lease.subscriber.remove(pattern);
      if (lease.subscriber.subscriptions().isEmpty()) {
        release(lease);
      }
    }
  }

  private static boolean isOwn(Lease lease, Client sender, Client replyTo) {
    return lease.holder().equals(sender) || lease.subscriber.isAt(replyTo);
  }

  /** Removes a subscriber whose place no other takes. */
  private void release(Lease lease) {
    remove(lease);
    limits.clearProblem();
  }

  private void remove(Lease lease) {
    lease.subscriber.close();
    leases.remove(lease);
  }

  /** Any packet keeps the subscriptions of its host alive. */
  void heardFrom(Client sender) {
    long now = context.time().nanos();
    for (Lease lease : leases) {
      lease.heardFrom(sender, now);
    }
  }

  /** Records that the sender has set a value itself, so that it gets no echo. */
  void markKnown(Client sender, Client replyTo, String key, Object value) {
    for (Lease lease : leases) {
      if (isOwn(lease, sender, replyTo)) {
        lease.subscriber.markKnown(key, value);
      }
    }
    for (Subscriber subscriber : fromPatch.all()) {
      if (subscriber.isAt(replyTo)) {
        subscriber.markKnown(key, value);
      }
    }
  }

  @Override
  public synchronized long step() {
    long now = context.time().nanos();
    if (leases.isEmpty() && fromPatch.all().isEmpty() && !isOutOfDate()) {
      return IDLE_NANOS;
    }
    if (failed || now - polledAt >= POLL_NANOS) {
      polledAt = now;
      poll(now);
    }
    long wait = polledAt + POLL_NANOS - now;
    for (Subscriber subscriber : fromPatch.all()) {
      wait = Math.min(wait, subscriber.sendDue(now));
    }
    for (Lease lease : leases) {
      wait = Math.min(wait, lease.subscriber.sendDue(now));
    }
    return wait - (context.time().nanos() - now);
  }

  private boolean isOutOfDate() {
    return failed || !addresses.equals(controller.addresses());
  }

  private void poll(long now) {
    leases.stream().filter(each -> each.hasLapsed(now)).forEach(this::release);
    limits.poll(leases.size() + fromPatch.all().size(), now);
    if (isOutOfDate()) {
      addresses = controller.addresses();
      fromPatch.update(addresses);
      subscribers().forEach(failed ? Subscriber::resynchronize : Subscriber::updateStreams);
      failed = false;
    }
    changes.poll().forEach(target -> subscribers().forEach(each -> each.changed(target)));
  }

  /** A half-done step may have lost a change or a reload, so the next one assumes both. */
  @Override
  public synchronized void cleanUp() {
    failed = true;
  }

  @Override
  public void close() {
    thread.close();
    synchronized (this) {
      leases.forEach(this::remove);
      fromPatch.close();
    }
  }
}
