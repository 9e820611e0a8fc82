package cellophone.engine;

import cellophone.api.Bands;
import cellophone.support.Parker;
import cellophone.support.SupervisedThread;
import java.util.List;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/**
 * Shares the independent parts of an offline block among threads. Clocks decide which thread runs a
 * part, but never what it computes.
 */
final class SharedAudio {
  /** Shorter work gains less than it costs to move its data to another core. */
  private static final long MIN_NANOS = 12_000;

  /** Pieces are about this long, so that claiming one costs little beside it. */
  private static final long PIECE_NANOS = 2_500;

  private static final int PIECES_A_THREAD = 16;

  /**
   * A caller spins for as long as the whole work takes, but no longer than this, and then parks.
   */
  private static final long MAX_SPIN_NANOS = 500_000;

  /** Work that is not shared is timed once in so many runs. A prime does not beat with FFT hops. */
  private static final int TIMED_EVERY = 7;

  /** A helper that wakes within this time of a loop's opening was probably woken for it. */
  private static final long LATE_NANOS = 500_000;

  private static final int MAX_OPEN_LOOPS = 16;

  final SharedCpuTime cpuTime = new SharedCpuTime();

  private final int threads;

  /** A piece may open a loop of its own, such as one over the voices in a branch. */
  private final SharedLoop[] loops;

  private final AtomicIntegerArray inUse;
  private final SharingBalance balance = new SharingBalance();
  private final AtomicLong helpedRuns = new AtomicLong();
  private SupervisedThread[] helpers = {};
  private boolean forced;
  private volatile long openedAt = System.nanoTime() - LATE_NANOS;

  /** With one thread nothing is shared. */
  SharedAudio(int threads) {
    this.threads = threads;
    loops =
        Stream.generate(() -> new SharedLoop(new Parker(false), cpuTime))
            .limit(threads == 1 ? 0 : Math.min(MAX_OPEN_LOOPS, 2 * threads + 1))
            .toArray(SharedLoop[]::new);
    inUse = new AtomicIntegerArray(loops.length);
  }

  boolean isOn() {
    return threads > 1;
  }

  /** Names the threads that call {@link #help}, before any of them starts. */
  void setHelpers(List<SupervisedThread> all) {
    helpers = all.toArray(SupervisedThread[]::new);
  }

  /**
   * For tests, before the engine starts: shares even the smallest work, and has callers begin at
   * its end. So a wrong order shows even if no helper gets a core.
   */
  void force() {
    forced = true;
  }

  /** The runs in which a helper has taken part. */
  long helpedRuns() {
    return helpedRuns.get();
  }

  /** One step of a helper. If it was woken too late for a loop, it stays awake for the next. */
  void help(IdleSpin idleSpin) {
    if (runOfferedPieces() || (idleSpin.hasParked() && System.nanoTime() - openedAt < LATE_NANOS)) {
      idleSpin.extend(IdleSpin.LONGEST_NANOS);
    }
  }

  /** Runs whatever pieces are on offer, and returns whether there were any. */
  private boolean runOfferedPieces() {
    boolean worked = false;
    for (SharedLoop loop : loops) {
      worked |= loop.help(0, forced);
    }
    return worked;
  }

  Fork newFork(Bands.Task task) {
    return new Fork(task);
  }

  SideJob newSideJob(Runnable work) {
    Bands.Task task = (band, first, limit) -> work.run();
    return new SideJob() {
      private int slot = -1;

      @Override
      public void start() {
        slot = takeSlot();
        if (slot < 0) {
          work.run();
          return;
        }
        loops[slot].open(1, 1, task);
        if (balance.allows(System.nanoTime())) {
          wake(1);
        }
      }

      @Override
      public void join() {
        if (slot < 0) {
          return;
        }
        SharedLoop loop = loops[slot];
        try {
          loop.work(true);
          long began = System.nanoTime();
          long waited = finish(loop, began, MAX_SPIN_NANOS);
          balance.add(Math.min(loop.helpedNanos(), MAX_SPIN_NANOS) - waited, began + waited);
        } finally {
          inUse.setRelease(slot, 0);
          slot = -1;
        }
      }
    };
  }

  /** One place at which the work divides. It learns how long its items take. */
  final class Fork {
    private final Bands.Task task;
    private double nanosAUnit;
    private int untimed;

    private Fork(Bands.Task task) {
      this.task = task;
    }

    /**
     * Runs the task over the items, and returns when all are done.
     *
     * @param units the size of this run's work, in proportion to that of other runs
     */
    void run(int items, int units) {
      long expected = (long) (nanosAUnit * units);
      long nanos;
      int slot = isWorthSharing(items, expected) ? takeSlot() : -1;
      if (slot >= 0) {
        try {
          nanos = share(loops[slot], items, expected);
        } finally {
          inUse.setRelease(slot, 0);
        }
      } else if (isOn() && items > 1 && ++untimed == TIMED_EVERY) {
        untimed = 0;
        long began = System.nanoTime();
        task.run(0, 0, items);
        nanos = System.nanoTime() - began;
      } else {
        task.run(0, 0, items);
        return;
      }
      // A run in which the thread lost its core must not count in full.
      double believed = Math.min(nanos, Math.max(MIN_NANOS, 4 * expected));
      nanosAUnit += (believed / units - nanosAUnit) / 8;
    }

    /** Returns the time that all threads together have worked. */
    private long share(SharedLoop loop, int items, long expected) {
      long pieces = Math.min(items, PIECES_A_THREAD * threads);
      pieces = forced ? pieces : Math.min(pieces, expected / PIECE_NANOS);
      long began = System.nanoTime();
      openedAt = began;
      loop.open(items, (int) pieces, task);
      wake(forced ? pieces - 1 : Math.min(pieces - 1, expected / MIN_NANOS));
      long opened = System.nanoTime();
      loop.work(!forced);
      long worked = System.nanoTime();
      long waited = finish(loop, worked, Math.min(expected, MAX_SPIN_NANOS));
      long helped = loop.helpedNanos();
      if (helped > 0) {
        helpedRuns.incrementAndGet();
      }
      // A helper that has lost its core seems to have done much, while it has held the caller up.
      balance.add(Math.min(helped, 4 * expected) - waited - (opened - began), worked + waited);
      return worked - opened + helped;
    }
  }

  private boolean isWorthSharing(int items, long expected) {
    return items > 1 && (forced || (expected >= MIN_NANOS && balance.allows(System.nanoTime())));
  }

  private int takeSlot() {
    for (int slot = 0; slot < loops.length; slot++) {
      if (inUse.compareAndSet(slot, 0, 1)) {
        return slot;
      }
    }
    return -1;
  }

  private void wake(long wanted) {
    for (int i = 0; i < Math.min(wanted, helpers.length); i++) {
      helpers[i].wake();
    }
    for (SharedLoop loop : loops) {
      loop.caller.wake();
    }
  }

  /** Ends a loop whose pieces are all claimed, and returns the time spent idle. */
  private long finish(SharedLoop loop, long began, long spinNanos) {
    long waited = loop.isDone() ? 0 : await(loop, began, spinNanos);
    loop.finish();
    return waited;
  }

  /** Helps with other loops until this one is done, and returns the time spent idle. */
  private long await(SharedLoop loop, long began, long spinNanos) {
    long cpu = cpuTime.begin();
    long idle = 0;
    long spinsUntil = began + spinNanos;
    for (long before = began; !loop.isDone(); ) {
      boolean worked = runOfferedPieces();
      if (!worked && before - spinsUntil < 0) {
        Thread.onSpinWait();
      } else if (!worked) {
        loop.caller.pause(0);
      }
      long now = System.nanoTime();
      idle += worked ? 0 : now - before;
      spinsUntil = worked ? now + spinNanos : spinsUntil;
      before = now;
    }
    cpuTime.endWait(cpu);
    return idle;
  }
}
