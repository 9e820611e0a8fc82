package cellophone.store;

import static java.util.Objects.requireNonNullElse;

import cellophone.patch.FolderListings;
import cellophone.patch.Patch;
import cellophone.patch.PatchSource;
import cellophone.recordings.FilePattern;
import cellophone.recordings.Listing;
import cellophone.recordings.RecordingSet;
import java.io.IOException;
import java.nio.file.attribute.FileTime;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Notices when the files in a folder of recordings change, and makes its new listing. A file counts
 * once it has stopped changing, so one that is being copied waits and holds up no other. For one
 * thread.
 */
final class WatchedFolders {

  /**
   * A file that was listed when the patch was read, but is different or gone by now, has no time.
   */
  private record Version(long size, @Nullable FileTime modified, @Nullable Object inode) {}

  private static final class Watched {
    private final FilePattern pattern;
    private final Map<String, Version> settled;
    private Map<String, Version> lastPoll;

    /** Whether it has changed since the last reload that succeeded. */
    private boolean changed;

    /**
     * @param playing null if that is another machine's, from which this one's disk may differ for
     *     good
     */
    Watched(FilePattern pattern, @Nullable Listing playing) {
      this.pattern = pattern;
      lastPoll = requireNonNullElse(look(), Map.of());
      settled = new HashMap<>(playing == null ? lastPoll : Map.of());
      if (playing != null) {
        playing
            .sizes()
            .forEach(
                (name, size) -> {
                  Version now = lastPoll.get(name);
                  settled.put(
                      name, now != null && now.size == size ? now : new Version(size, null, null));
                });
      }
    }

    /** Null if the folder cannot be listed just now. */
    private @Nullable Map<String, Version> look() {
      Map<String, Version> files = new HashMap<>();
      try {
        pattern
            .find()
            .forEach(
                (name, file) ->
                    files.put(
                        name, new Version(file.size(), file.lastModifiedTime(), file.fileKey())));
      } catch (IOException e) {
        return null;
      }
      return files;
    }

    /** Returns whether a file has come, gone or changed, and is the same as at the last poll. */
    boolean poll() {
      Map<String, Version> now = look();
      if (now == null) {
        return false;
      }
      boolean differs =
          settled.keySet().removeIf(name -> !now.containsKey(name) && !lastPoll.containsKey(name));
      for (Map.Entry<String, Version> file : now.entrySet()) {
        if (file.getValue().equals(lastPoll.get(file.getKey()))) {
          differs |= !file.getValue().equals(settled.put(file.getKey(), file.getValue()));
        }
      }
      lastPoll = now;
      changed |= differs;
      return differs;
    }

    Listing listing() {
      Map<String, Long> sizes = new HashMap<>();
      settled.forEach((name, version) -> sizes.put(name, version.size));
      return new Listing(sizes);
    }
  }

  private final boolean joined;
  private final long pollNanos;

  /** By the keys of their listings. */
  private final Map<String, Watched> watched = new HashMap<>();

  private long pollAt = System.nanoTime();

  /**
   * @param joined whether this machine has joined a cluster, whose listings it plays until its own
   *     folders change
   */
  WatchedFolders(boolean joined, long pollNanos) {
    this.pollNanos = pollNanos;
    this.joined = joined;
  }

  /** Returns whether a folder has changed. */
  boolean poll(Patch patch) {
    if (System.nanoTime() - pollAt < 0) {
      return false;
    }
    boolean changed = false;
    Map<String, Watched> before = new HashMap<>(watched);
    watched.clear();
    for (RecordingSet files : patch.recordings().toList()) {
      for (Map.Entry<FilePattern, Listing> folder : files.listings().entrySet()) {
        String key = FolderListings.key(folder.getKey(), patch.source());
        Watched known = before.get(key);
        if (known == null) {
          watched.computeIfAbsent(
              key, same -> new Watched(folder.getKey(), joined ? null : folder.getValue()));
        } else if (watched.put(key, known) == null) {
          changed |= known.poll();
        }
      }
    }
    pollAt = System.nanoTime() + pollNanos;
    return changed;
  }

  /**
   * The source with the listings of the folders that have changed, and of those that it has none
   * for.
   */
  PatchSource prepare(PatchSource source) {
    Map<String, String> texts = new TreeMap<>(source.includes());
    watched.forEach(
        (key, folder) -> {
          if (folder.changed || !texts.containsKey(key)) {
            texts.put(key, folder.listing().text());
          }
        });
    return source.withIncludes(texts);
  }

  /** Called when the prepared source has been accepted. */
  void reloaded() {
    watched.values().forEach(folder -> folder.changed = false);
  }
}
