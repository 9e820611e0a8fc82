package cellophone.light;

import static java.util.Objects.requireNonNull;

import cellophone.engine.Health;
import cellophone.patch.Endpoint;
import cellophone.patch.ModulePlan;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The controller of one {@code artnet} module. Its name is looked up on another thread, so that a
 * slow name server holds up no frames. While it cannot be reached, that is a problem in the health.
 */
final class ArtNetTarget {
  private static final long LOOKUP_INTERVAL_NANOS = 10_000_000_000L;

  private final ModulePlan module;
  private final Endpoint endpoint;
  private final ArtNetSocket socket;
  private final Executor lookups;
  private final Health health;
  private final Runnable wake;
  private final AtomicLong lookupsEnded = new AtomicLong();

  /** Null until the first look-up has ended; unresolved if the last one failed. */
  private volatile @Nullable InetSocketAddress address;

  private long lookedUpAt = System.nanoTime() - LOOKUP_INTERVAL_NANOS;
  private long lookupsQueued;
  private boolean failing;

  /** {@code wake} is run when a look-up has ended. */
  ArtNetTarget(
      ModulePlan module, ArtNetSocket socket, Executor lookups, Health health, Runnable wake) {
    this.module = module;
    this.socket = socket;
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

  /** Sends the packets of one frame, or drops them. */
  void send(List<ByteBuffer> packets) {
    InetSocketAddress to = address;
    if (to == null || to.isUnresolved()) {
      fail("no such host is known");
      return;
    }
    try {
      socket.send(packets, to);
      failing = false;
      clearProblem();
    } catch (IOException | IllegalArgumentException e) {
      fail(String.valueOf(e.getMessage()));
    }
  }

  private void fail(String why) {
    failing = true;
    health.dropped.incrementAndGet();
    health.problem(
        topic(),
        "'%s' cannot reach %s, and goes on trying: %s".formatted(module.name(), endpoint, why));
  }

  void clearProblem() {
    health.problem(topic(), null);
  }

  private String topic() {
    return "artnet " + module.key();
  }
}
