package cellophone.store;

import cellophone.patch.PatchSource;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Notices when an included file is saved. The text that is playing may have come from a state or
 * from another machine, so only a change on the disk counts, and not a difference. For one thread.
 */
final class WatchedIncludes {
  private static final class Watched {
    private final Path file;

    /** Its attributes when it was first seen, or when a save was last noticed. */
    private Object known;

    private Object lastPoll;

    Watched(Path file) {
      this.file = file;
      known = PatchWatcher.attributes(file);
      lastPoll = known;
    }
  }

  /** By their paths from the patch's folder, as are the sets. */
  private final Map<String, Watched> watched = new HashMap<>();

  /** The files that have been saved since the last reload that succeeded. */
  private final Set<String> saved = new HashSet<>();

  /** What a refused reload has named. Mending one of them need not touch any other file. */
  private Set<String> tried = Set.of();

  private @Nullable PatchSource playing;

  /** Returns whether a file has been saved, and has stopped changing. */
  boolean poll(PatchSource source) {
    if (playing == null || !playing.hasSameTexts(source)) {
      watch(source);
    }
    playing = source;
    watched
        .keySet()
        .removeIf(path -> !source.includes().containsKey(path) && !tried.contains(path));
    boolean changed = false;
    for (Map.Entry<String, Watched> entry : watched.entrySet()) {
      Watched each = entry.getValue();
      Object now = PatchWatcher.attributes(each.file);
      if (now.equals(each.lastPoll) && !now.equals(each.known)) {
        each.known = now;
        saved.add(entry.getKey());
        changed = true;
      }
      each.lastPoll = now;
    }
    return changed;
  }

  /**
   * The source without the texts of the saved files, so that those are read from the disk. Its
   * files are watched from now on, so a save while it is being read is not missed.
   */
  PatchSource prepare(PatchSource source) {
    Map<String, String> kept = new TreeMap<>(source.includes());
    kept.keySet().removeAll(saved);
    PatchSource next = source.withIncludes(kept);
    tried = watch(next);
    return next;
  }

  /** Called when the prepared source has been accepted. */
  void reloaded() {
    saved.clear();
  }

  private Set<String> watch(PatchSource source) {
    Map<String, Path> files = source.includedFiles();
    files.forEach(
        (path, file) ->
            watched.compute(
                path,
                (key, old) -> old != null && old.file.equals(file) ? old : new Watched(file)));
    return files.keySet();
  }
}
