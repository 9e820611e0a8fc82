package cellophone.recordings;

import static java.util.Objects.requireNonNull;

import java.lang.invoke.VarHandle;
import java.lang.ref.WeakReference;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * A run of a recording's frames in memory. The arrays of a page from the pool are used again once
 * it is evicted. No reader takes a lock against that: it copies, and then checks {@link #isIntact}.
 */
final class Page {
  static final int FRAMES = 4096;

  /** As {@code [channel][frame]}. */
  final float[][] samples;

  /** Whether a reader has wanted it since the pool last looked. A lost write only costs a fetch. */
  boolean wanted = true;

  private final int number;

  /** The recording's table, which this must not keep alive; null if the page is never evicted. */
  private final @Nullable WeakReference<AtomicReferenceArray<@Nullable Page>> table;

  private volatile boolean evicted;

  Page(
      float[][] samples,
      int number,
      @Nullable WeakReference<AtomicReferenceArray<@Nullable Page>> table) {
    this.samples = samples;
    this.number = number;
    this.table = table;
  }

  /** The number of pages that so many frames take. */
  static int count(long frames) {
    return Math.toIntExact((frames + FRAMES - 1) / FRAMES);
  }

  boolean isHeld() {
    return table == null;
  }

  /** Whether all that has been copied from it so far was this page's sound. */
  boolean isIntact() {
    VarHandle.acquireFence();
    return !evicted;
  }

  void evict() {
    AtomicReferenceArray<@Nullable Page> pages = requireNonNull(table).get();
    if (pages != null) {
      pages.compareAndSet(number, this, null);
    }
    evicted = true;
    VarHandle.fullFence();
  }
}
