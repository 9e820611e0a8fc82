package cellophone.light;

import static java.util.Objects.requireNonNull;

import cellophone.engine.Health;
import cellophone.patch.Endpoint;
import cellophone.patch.ModulePlan;
import java.net.InetSocketAddress;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The controller of one {@code artnet} or {@code dmx} module. Its name is looked up on another
 * thread, so that a slow name server holds up no frames. While it cannot be reached, that is a
 * problem in the health.
 */
final class ArtNetTarget {
  private static final long LOOKUP_INTERVAL_NANOS = 10_000_000_000L;

  private final ModulePlan module;
  private final Endpoint endpoint;
  private final Executor lookups;
  private final Health health;
  private final Runnable wake;
  private final AtomicLong lookupsEnded = new AtomicLong();

  /** Null until the first look-up has ended; unresolved if the last one failed. */
  private volatile @Nullable InetSocketAddress address;

  private long lookedUpAt = System.nanoTime() - LOOKUP_INTERVAL_NANOS;
  private long lookupsQueued;
  private boolean failing;
  private boolean closed;

  /** {@code wake} is run when a look-up has ended. */
  ArtNetTarget(ModulePlan module, Executor lookups, Health health, Runnable wake) {
    this.module = module;
    this.lookups = lookups;
    this.health = health;
    this.wake = wake;
    endpoint = (Endpoint) requireNonNull(module.setting("to"));
  }

  /** Starts a look-up if one is needed, and returns whether the first has ended. */
  boolean refresh(long now) {
    if ((address == null || failing)
        && now - lookedUpAt >= LOOKUP_INTERVAL_NANOS
        && lookupsEnded.get() >= lookupsQueued) {
      lookups.execute(this::lookUp);
      lookupsQueued++;
      lookedUpAt = now;
    }
    return address != null;
  }

  private void lookUp() {

    try {
      address = new InetSocketAddress(endpoint.host(), endpoint.port());
    } finally {
      lookupsEnded.incrementAndGet();
    }
    wake.run();
  }

  /** Null while the host is not known. */
  @Nullable InetSocketAddress address() {
    InetSocketAddress found = address;
    return found == null || found.isUnresolved() ? null : found;
  }

  void succeed() {
    if (failing && !closed) {
      failing = false;
      health.problem(topic(), null);
    }
  }

  /** Counts a frame that could not be sent. */
  void fail(String why) {
    if (closed) {
      return;
    }
    failing = true;
    health.dropped.incrementAndGet();
    health.problem(
        topic(),
        "'%s' cannot reach %s, and goes on trying: %s".formatted(module.name(), endpoint, why));
  }

  /** It reports no more, since a successor may have the same name. */
  void close() {
    closed = true;
    health.problem(topic(), null);
  }

  private String topic() {
    return "artnet " + module.key();
  }
}
