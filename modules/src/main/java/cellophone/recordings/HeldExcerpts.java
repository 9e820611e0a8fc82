package cellophone.recordings;

import cellophone.api.Setup;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/**
 * What a module keeps in memory of its files. As a folder grows, other files become its shortest or
 * get a key, so the earlier ones must be let go. Not for the audio thread.
 */
public final class HeldExcerpts {
  /** The newest list, and the one that plays until that is swapped in. */
  private static final int LISTS = 2;

  private final Deque<List<Excerpt>> lists = new ArrayDeque<>();

  /**
   * Counts the first excerpts toward the patch's memory, and holds them if the module is to run.
   */
  public HeldExcerpts(Setup setup, RecordingSet files, List<Excerpt> first) {
    Excerpt.declare(setup, first);
    if (files.isWatched()) {
      setup.scratch(0, () -> lists.add(first));
    }
  }

  /** Decodes the excerpts of a folder's new files. */
  public synchronized void replace(List<Excerpt> next) {
    if (lists.size() == LISTS) {
      Excerpt.release(lists.removeFirst());
    }
    lists.add(Excerpt.hold(next));
  }

  /** Called from {@code Processor.close}. */
  public synchronized void close() {
    lists.forEach(Excerpt::release);
    lists.clear();
  }
}
