package cellophone.store;

import static java.util.Objects.requireNonNull;

import cellophone.control.Controller;
import cellophone.engine.Health;
import cellophone.patch.BadPatch;
import cellophone.patch.Patch;
import cellophone.patch.PatchSource;
import cellophone.support.SupervisedThread;
import cellophone.support.ThreadJob;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reloads the patch when it, or a file that it includes or names, has been saved, and when a folder
 * of recordings has changed. It polls the files by name, since editors save by renaming, and waits
 * until they have stopped changing.
 */
public final class PatchWatcher implements ThreadJob, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(PatchWatcher.class);
  private static final String TOPIC = "patch";
  private static final Object ABSENT = "absent";
  private static final long POLL_NANOS = 200_000_000;

  /** A folder may have a thousand files, and a copy over the network may pause. */
  private static final long FOLDER_POLL_NANOS = 700_000_000;

  /** A failed reload is retried, since a missing file may arrive with no change to the patch. */
  private static final long RETRY_NANOS = 5_000_000_000L;

  /** An attempt that takes this long may disturb the sound, so it is repeated ever less often. */
  private static final long COSTLY_NANOS = 100_000_000;

  private static final long MAX_RETRY_NANOS = 60_000_000_000L;

  private final Path file;
  private final Controller controller;
  private final Health health;
  private final boolean joined;
  private final WatchedIncludes includes = new WatchedIncludes();
  private final WatchedFolders folders;
  private final SupervisedThread thread;
  private final AtomicBoolean requested = new AtomicBoolean();

  /** The files' attributes as of the last reload; null before the first step. */
  private @Nullable Map<Path, Object> loaded;

  private Map<Path, Object> lastPoll = Map.of();

  /** Stays set until a reload has ended, so that one which throws is made again. */
  private boolean reloadDue;

  /**
   * Whether the patch's own file waits to be played. If not, a reload is of the text that is
   * playing, which may be another machine's.
   */
  private boolean fileDue;

  /** Whether the file could not have been played when this machine joined the others. */
  private boolean fileIsBroken;

  private long fileCheckedAt;

  /** The wait before the next retry; 0 while the last reload has succeeded. */
  private long retryNanos;

  private long failedAt;

  /**
   * @param joined whether this machine has joined a cluster, whose patch it plays until its own
   *     file is saved
   */
  public PatchWatcher(Path file, Controller controller, Health health, boolean joined) {
    this.file = file;
    this.controller = controller;
    this.health = health;
    this.joined = joined;
    folders = new WatchedFolders(joined, FOLDER_POLL_NANOS);
    thread = health.supervisor().thread("patch-watcher", this);
    controller
        .reloader()
        .onRequest(
            () -> {
              requested.set(true);
              thread.wake();
            });
  }

  public void start() {
    thread.start();
  }

  @Override
  public long step() {
    Map<Path, Object> now = poll();
    if (loaded == null) {
      compareWithPlayingPatch();
      loaded = new HashMap<>(Map.of(file, attributesOf(now)));
    }
    if (requested.getAndSet(false)
        || (now.equals(lastPoll) && !attributesOf(now).equals(loaded.get(file)))) {
      fileDue = true;
      reloadDue = true;
    }
    reloadDue |= now.equals(lastPoll) && hasChanged(now, loaded);
    reloadDue |= includes.poll(patch().source());
    reloadDue |= folders.poll(patch());
    reloadDue |= retryNanos > 0 && System.nanoTime() - failedAt > retryNanos;
    if (reloadDue) {
      reload();
      loaded = poll();
      loaded.putAll(now);
      reloadDue = false;
    }
    for (Map.Entry<Path, Object> each : now.entrySet()) {
      // A file that is gone when first seen has gone since the patch was read.
      loaded.putIfAbsent(
          each.getKey(), each.getValue().equals(ABSENT) ? "present" : each.getValue());
    }
    if (fileIsBroken && System.nanoTime() - fileCheckedAt > RETRY_NANOS) {
      checkUnplayedFile();
    }
    loaded.keySet().retainAll(now.keySet());
    lastPoll = now;
    return POLL_NANOS;
  }

  private Object attributesOf(Map<Path, Object> poll) {
    return requireNonNull(poll.get(file));
  }

  /** A file that the patch has only just begun to name does not count as changed. */
  private static boolean hasChanged(Map<Path, Object> now, Map<Path, Object> before) {
    return now.entrySet().stream()
        .anyMatch(
            each -> !each.getValue().equals(before.getOrDefault(each.getKey(), each.getValue())));
  }

  /** The piece may have started from the patch in a saved state, or from a cluster's. */
  private void compareWithPlayingPatch() {
    includes.poll(patch().source());
    boolean differs = !isPlaying();
    fileDue = differs && !joined;
    reloadDue = fileDue;
    if (differs && joined) {
      LOG.warn(
          "{} is not the patch that the other machines play; theirs is played until it is saved",
          file);
      checkUnplayedFile();
    }
  }

  private void checkUnplayedFile() {
    String why = null;
    try {
      controller.reloader().checkAlone(PatchSource.of(file, patch().source().flags()));
    } catch (BadPatch e) {
      why = "this machine could not play its own patch without the others: " + e.brief();
    }
    health.problem(TOPIC + " file", why);
    fileIsBroken = why != null;
    fileCheckedAt = System.nanoTime();
  }

  private boolean isPlaying() {
    try {
      PatchSource playing = patch().source();
      return PatchSource.of(file, List.of()).text().equals(playing.text())
          && playing.includesAreOnDisk();
    } catch (BadPatch unreadable) {
      return false;
    }
  }

  private Patch patch() {
    return controller.addresses().patch();
  }

  private Map<Path, Object> poll() {
    Map<Path, Object> files = new HashMap<>(Map.of(file, attributes(file)));
    Patch patch = patch();
    Stream.concat(
            patch.modules().values().stream().flatMap(module -> module.files().stream()),
            patch.automation().sceneTable().files().stream())
        .forEach(named -> files.put(named.file(), attributes(named.file())));
    return files;
  }

  /** A value that changes when the file is written or replaced. */
  static Object attributes(Path path) {
    try {
      BasicFileAttributes read = Files.readAttributes(path, BasicFileAttributes.class);
      return Arrays.asList(read.lastModifiedTime(), read.size(), read.fileKey());
    } catch (IOException absent) {
      return ABSENT;
    }
  }

  private void reload() {
    long began = System.nanoTime();
    try {
      PatchSource playing = patch().source();
      controller
          .reloader()
          .reload(
              folders.prepare(
                  includes.prepare(
                      fileDue
                          ? PatchSource.of(file, playing.flags())
                          : playing.withEdits(List.of()))));
      includes.reloaded();
      folders.reloaded();
      fileDue = false;
      retryNanos = 0;
      health.problem(TOPIC, null);
      LOG.info("reloaded {}", file);
    } catch (BadPatch e) {
      refuse(e.brief(), began);
    } catch (OutOfMemoryError e) {
      refuse(
          "there is not enough memory to read it and its files; make them smaller, or set a larger -Xmx in CELLOPHONE_OPTS",
          began);
    }
  }

  private void refuse(String why, long began) {
    failedAt = System.nanoTime();
    retryNanos =
        failedAt - began < COSTLY_NANOS
            ? RETRY_NANOS
            : Math.min(MAX_RETRY_NANOS, Math.max(RETRY_NANOS, 2 * retryNanos));
    health.problem(TOPIC, "the patch was not reloaded, and the piece plays on: " + why);
  }

  @Override
  public void close() {
    thread.close();
  }
}
