package cellophone.cluster;

import cellophone.patch.ModulePlan;
import cellophone.patch.Patch;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Fetches the state of another machine, and gives this one's to a machine that asks. */
final class StateExchange {
  private static final Logger LOG = LoggerFactory.getLogger(StateExchange.class);
  private static final long SNAPSHOT_TIMEOUT_NANOS = 2_500_000_000L;

  private final Patch patch;
  private final Transport transport;
  private final ClusterThreads threads;

  StateExchange(Patch patch, Transport transport, ClusterThreads threads) {
    this.patch = patch;
    this.transport = transport;
    this.threads = threads;
  }

  /** Fetches on the slow thread, and then runs the callback on the cluster thread. */
  void fetchLater(Member from, Consumer<Optional<StateTransfer>> callback) {
    long bytes = patch.modules().values().stream().mapToLong(ModulePlan::bytes).sum();
    threads.offload(() -> fetch(from, 3000 + bytes / 1000), callback);
  }

  /** Blocks for at most {@code millis}. Returns empty, and logs why, if no state has come. */
  Optional<StateTransfer> fetch(Member from, long millis) {
    try {
      return Optional.of(
          StateTransfer.read(transport.fetch(from, millis), patch.source().origin()));
    } catch (IOException e) {
      if (!transport.isClosed()) {
        LOG.warn("cannot take the state of another machine yet: {}", e.getMessage());
      }
      return Optional.empty();
    }
  }

  /**
   * Polls {@code own} on the cluster thread until it has a state. Returns no bytes on a timeout.
   */
  byte[] give(Supplier<Optional<StateTransfer>> own) {
    try {
      for (long began = System.nanoTime();
          System.nanoTime() - began < SNAPSHOT_TIMEOUT_NANOS;
          LockSupport.parkNanos(3_000_000)) {
        Optional<StateTransfer> transfer = threads.call(own);
        if (transfer.isPresent()) {
          return transfer.get().bytes();
        }
      }
    } catch (IOException e) {
      LOG.warn("cannot give this machine's state to another: {}", e.getMessage());
    }
    return new byte[0];
  }
}
