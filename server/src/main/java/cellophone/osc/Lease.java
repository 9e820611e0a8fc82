package cellophone.osc;

/**
 * Keeps a subscriber that a client has asked for. Over UDP it lapses after a minute of silence, and
 * on a connection it lasts as long as that does. Its times are in nanoseconds. Thread-safe.
 */
final class Lease {
  private static final long LAPSE_NANOS = 60_000_000_000L;

  final Subscriber subscriber;
  private volatile Client holder;
  private volatile long renewedAt;
  private volatile long hostHeardAt;
  private volatile long socketHeardAt;
  private volatile boolean tentative;
  private volatile boolean ended;

  Lease(Subscriber subscriber, Client holder, long now) {
    this.subscriber = subscriber;
    this.holder = holder;
    hostHeardAt = now;
    socketHeardAt = now;
  }

  /** The client that subscribed last, which need not be the one that is sent to. */
  Client holder() {
    return holder;
  }

  /** A tentative lease is kept alive only by its holder's socket, and not by the whole host. */
  void renew(Client sender, boolean tentative, long now) {
    holder = sender;
    this.tentative = tentative;
    renewedAt = now;
    heardFrom(sender, now);
  }

  void heardFrom(Client sender, long now) {
    if (sender.mayBeSameProgram(holder)) {
      hostHeardAt = now;
      if (sender.equals(holder)) {
        socketHeardAt = now;
      }
    }
  }

  long renewedAt() {
    return renewedAt;
  }

  long socketHeardAt() {
    return socketHeardAt;
  }

  /** Makes it lapse at once. */
  void end() {
    ended = true;
  }

  boolean hasLapsed(long now) {
    return ended
        || (holder.isUdp() && now - (tentative ? socketHeardAt : hostHeardAt) > LAPSE_NANOS);
  }

  /** Whether only other sockets of its host keep it alive, so that its program may be gone. */
  boolean isStale(long now) {
    return holder.isUdp() && now - socketHeardAt > LAPSE_NANOS;
  }
}
