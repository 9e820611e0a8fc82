package cellophone.engine;

import static java.util.Objects.requireNonNull;

import cellophone.api.Bands;
import cellophone.support.Parker;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * A loop over rows, modules or voices, cut into pieces that any free thread may claim. So the work
 * is done even if no helper comes. The caller claims from one end and its helpers from the other,
 * which keeps most pieces in the same core's cache from run to run.
 */
final class SharedLoop {
  private static final int END_BITS = 16;
  private static final int END_MASK = (1 << END_BITS) - 1;

  /** Where the caller waits for the pieces that helpers have claimed. */
  final Parker caller;

  private final SharedCpuTime cpuTime;

  /** The first unclaimed piece in the high bits, and the one after the last in the low bits. */
  private final AtomicInteger unclaimed = new AtomicInteger();

  private final AtomicInteger unfinished = new AtomicInteger();
  private final AtomicLong helpedNanos = new AtomicLong();

  // A thread reads these only once it has claimed a piece, when they cannot change.
  private Bands.@Nullable Task task;
  private int items;
  private int pieces;

  private @Nullable Throwable failure;
  private int failedPiece;

  SharedLoop(Parker caller, SharedCpuTime cpuTime) {
    this.caller = caller;
    this.cpuTime = cpuTime;
  }

  /** Offers the pieces, of which there must be fewer than 32,768. The last run must be done. */
  void open(int allItems, int allPieces, Bands.Task work) {
    task = work;
    items = allItems;
    pieces = allPieces;
    helpedNanos.setPlain(0);
    unfinished.setPlain(allPieces);
    unclaimed.set(allPieces);
  }

  /** For the caller: runs pieces until none is left. */
  void work(boolean fromFront) {
    int ran = runPieces(0, fromFront);
    unfinished.addAndGet(-ran);
  }

  /** The same for any other thread. Returns whether it ran any. */
  boolean help(int band, boolean fromFront) {
    if (!hasPieces(unclaimed.get())) {
      return false;
    }
    long began = System.nanoTime();
    long cpu = cpuTime.begin();
    // The loop cannot be opened again before this thread has counted its pieces off.
    int ran = runPieces(band, fromFront);
    if (ran > 0) {
      cpuTime.endHelp(cpu);
      helpedNanos.addAndGet(System.nanoTime() - began);
      if (unfinished.addAndGet(-ran) == 0) {
        caller.wake();
      }
    }
    return ran > 0;
  }

  private int runPieces(int band, boolean fromFront) {
    int ran = 0;
    for (int ends = unclaimed.get(); hasPieces(ends); ends = unclaimed.get()) {
      if (unclaimed.compareAndSet(ends, fromFront ? ends + (1 << END_BITS) : ends - 1)) {
        runPiece(band, fromFront ? ends >> END_BITS : (ends & END_MASK) - 1);
        ran++;
      }
    }
    return ran;
  }

  private static boolean hasPieces(int ends) {
    return ends >> END_BITS < (ends & END_MASK);
  }

  private void runPiece(int band, int piece) {
    try {
      requireNonNull(task)
          .run(band, (int) ((long) piece * items / pieces), (int) ((piece + 1L) * items / pieces));
    } catch (RuntimeException | Error e) {
      keepFailure(piece, e);
    }
  }

  /** Of several failures, it keeps the one that a single thread would have met. */
  private synchronized void keepFailure(int piece, Throwable thrown) {
    if (failure == null || piece < failedPiece) {
      failure = thrown;
      failedPiece = piece;
    }
  }

  boolean isDone() {
    return unfinished.get() == 0;
  }

  /** The time that helpers have spent on this run. */
  long helpedNanos() {
    return helpedNanos.get();
  }

  /** Ends a run, and throws what its task has thrown. */
  void finish() {
    caller.leave();
    Throwable failed = failure;
    failure = null;
    if (failed instanceof Error error) {
      throw error;
    } else if (failed instanceof RuntimeException exception) {
      throw exception;
    }
  }
}
