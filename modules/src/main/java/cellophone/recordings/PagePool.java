package cellophone.recordings;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;

/**
 * The memory through which long recordings pass. It is as large as its readers have reserved, and
 * then evicts pages that nobody has wanted lately. Its arrays are used again and again, since the
 * collector would have to copy them. The audio thread never calls it.
 */
final class PagePool {
  static final PagePool SHARED = new PagePool();

  /** Bytes that are added once, however many readers jump about in their recordings. */
  static final long SCATTERED_BYTES = 32 << 20;

  static final int ARRAY_BYTES = Float.BYTES * Page.FRAMES;

  /** Room for a few pages of the widest file, for a reader that had not expected to need any. */
  private static final long MIN_BYTES = 4 << 20;

  /** In the order in which they are considered for eviction. */
  private final Deque<Page> pages = new ArrayDeque<>();

  private final Deque<float[]> spare = new ArrayDeque<>();
  private long usedBytes;
  private long reservedBytes;
  private int scatteredReaders;

  synchronized void reserve(long bytes, boolean scattered) {
    reservedBytes += bytes;
    scatteredReaders += scattered ? 1 : 0;
  }

  synchronized void release(long bytes, boolean scattered) {
    reservedBytes -= bytes;
    scatteredReaders -= scattered ? 1 : 0;
    makeRoom(0);
    spare.clear();
  }

  /** Arrays for one page, with any contents. */
  synchronized float[][] take(int channels) {
    makeRoom((long) channels * ARRAY_BYTES);
    float[][] samples = new float[channels][];
    Arrays.setAll(samples, c -> spare.isEmpty() ? new float[Page.FRAMES] : spare.pop());
    return samples;
  }

  synchronized void add(Page page) {
    pages.addLast(page);
    usedBytes += (long) page.samples.length * ARRAY_BYTES;
  }

  private void makeRoom(long bytes) {
    long capacity =
        Math.max(MIN_BYTES, reservedBytes + (scatteredReaders > 0 ? SCATTERED_BYTES : 0));
    // Readers may want every page again at once, so second chances run out.
    for (int chances = pages.size(); usedBytes + bytes > capacity; chances--) {
      Page page = pages.removeFirst();
      if (page.wanted && chances > 0) {
        page.wanted = false;
        pages.addLast(page);
      } else {
        page.evict();
        usedBytes -= (long) page.samples.length * ARRAY_BYTES;
        Collections.addAll(spare, page.samples);
      }
    }
  }
}
