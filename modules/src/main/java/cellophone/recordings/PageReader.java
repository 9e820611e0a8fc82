package cellophone.recordings;

import cellophone.api.Alarm;
import cellophone.api.Setup;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One module's access to recordings, from the audio thread. Live it never waits: what is not in
 * memory is asked for, and the read fails. In a render it is fetched at once, so that no read
 * fails.
 *
 * <p>Frames count in the direction of play: frame 0 of a reversed recording is its last.
 */
public final class PageReader {
  /** A read is tried again if another thread evicts its page as soon as that has arrived. */
  private static final int MAX_ATTEMPTS = 8;

  /** A decoder with its buffers, roughly. */
  private static final long OPEN_FILE_BYTES = 160 << 10;

  private static final int SCATTERED_OPEN_FILES = 32;
  private static final long SCATTERED_OWN_BYTES = 1 << 20;

  private final long reservedBytes;
  private final boolean scattered;
  private final Alarm alarm;
  private final PageFetcher fetcher;
  private boolean reserved;

  private PageReader(Setup setup, long reservedBytes, boolean scattered) {
    this.reservedBytes = reservedBytes;
    this.scattered = scattered;
    int openFiles = scattered && !setup.inVoice() ? SCATTERED_OPEN_FILES : 2;
    alarm = setup.alarm();
    fetcher = new PageFetcher(setup, alarm, openFiles);
    setup.scratch(reservedBytes + (reservedBytes == 0 ? 0 : 2 * OPEN_FILE_BYTES), this::reserve);
  }

  /**
   * For a module that plays one recording from end to end, and asks for so many frames at a time.
   */
  public static PageReader inOrder(Setup setup, long frames, int channels) {
    return new PageReader(
        setup, (long) Page.count(frames) * channels * PagePool.ARRAY_BYTES, false);
  }

  /**
   * For a module that plays from many places at once. Files that come into a folder may be long
   * ones.
   */
  public static PageReader scattered(Setup setup, RecordingSet files) {
    boolean paged = !files.isInMemory() || files.isWatched();
    if (paged) {
      setup.share(
          PagePool.class, PagePool.SCATTERED_BYTES + SCATTERED_OPEN_FILES * OPEN_FILE_BYTES);
    }
    return new PageReader(setup, paged ? SCATTERED_OWN_BYTES : 0, paged);
  }

  private PageReader reserve() {
    PagePool.SHARED.reserve(reservedBytes, scattered);
    reserved = true;
    return this;
  }

  /**
   * Asks for those frames, and keeps them from being evicted. Returns whether all are in memory.
   */
  public boolean prefetch(Recording recording, boolean reversed, long from, long count) {
    long start = reversed ? recording.frames() - from - count : from;
    int first = (int) (Math.max(0, start) / Page.FRAMES);
    int end = Page.count(Math.max(0, Math.min(recording.frames(), start + count)));
    boolean ready = true;
    for (int i = first; i < end; i++) {
      ready &= find(recording, reversed ? first + end - 1 - i : i) != null;
    }
    return ready;
  }

  private @Nullable Page find(Recording recording, int number) {
    Page page = recording.page(number);
    for (int attempt = 0; page == null && attempt < MAX_ATTEMPTS; attempt++) {
      fetcher.request(recording, number);
      page = recording.page(number);
      if (!fetcher.hasDelivered()) {
        break;
      }
    }
    if (page != null) {
      page.wanted = true;
    }
    return page;
  }

  /**
   * Copies frames, with silence beyond the recording's ends. Into one channel the recording's are
   * mixed. Into more than it has they are repeated, and into fewer they are dealt round.
   *
   * @return false if some are not in memory. What has been written is then of no use
   */
  public boolean read(
      Recording recording, boolean reversed, long from, int count, float[][] into, int offset) {
    long at = reversed ? recording.frames() - from - count : from;
    for (int done = 0, length; done < count; done += length, at += length) {
      if (at < 0 || at >= recording.frames()) {
        length = (int) Math.min(count - done, at < 0 ? -at : count);
        for (float[] channel : into) {
          Arrays.fill(channel, offset + done, offset + done + length, 0);
        }
      } else {
        length =
            (int)
                Math.min(
                    count - done,
                    Math.min(Page.FRAMES - at % Page.FRAMES, recording.frames() - at));
        if (!copy(recording, at, length, into, offset + done)) {
          return false;
        }
      }
    }
    for (int c = 0; reversed && c < into.length; c++) {
      reverse(into[c], offset, count);
    }
    return true;
  }

  private boolean copy(Recording recording, long at, int length, float[][] into, int offset) {
    for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      Page page = find(recording, (int) (at / Page.FRAMES));
      if (page != null) {
        mix(page.samples, (int) (at % Page.FRAMES), length, into, offset);
        if (page.isIntact()) {
          return true;
        }
      } else if (!fetcher.hasDelivered()) {
        break;
      }
    }
    return false;
  }

  private static void mix(float[][] from, int start, int length, float[][] into, int offset) {
    for (int c = 0; c < into.length; c++) {
      System.arraycopy(from[c % from.length], start, into[c], offset, length);
    }
    for (int c = into.length; c < from.length; c++) {
      float[] source = from[c];
      float[] sum = into[c % into.length];
      float scale = into.length == 1 && c == from.length - 1 ? 1f / from.length : 1;
      for (int i = 0; i < length; i++) {
        sum[offset + i] = (sum[offset + i] + source[start + i]) * scale;
      }
    }
  }

  /** Reverses a range of samples in place. */
  public static void reverse(float[] samples, int offset, int count) {
    for (int low = offset, high = offset + count - 1; low < high; low++, high--) {
      float kept = samples[low];
      samples[low] = samples[high];
      samples[high] = kept;
    }
  }

  /** Counts a sound that was left out or held up because its frames were not in memory. */
  public void countLate() {
    alarm.late();
  }

  /**
   * Withdraws the report of a file that could not be read, since the module has other files now.
   */
  public void forgetFailure() {
    fetcher.forgetFailure();
  }

  /** Called from {@code Processor.close}. */
  public void close() {
    fetcher.close();
    if (reserved) {
      reserved = false;
      PagePool.SHARED.release(reservedBytes, scattered);
    }
  }
}
