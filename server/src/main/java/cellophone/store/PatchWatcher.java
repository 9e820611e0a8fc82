package cellophone.store;

import cellophone.control.Controller;
import cellophone.engine.Health;
import cellophone.patch.BadPatch;
import cellophone.patch.PatchSource;
import cellophone.support.Parker;
import cellophone.support.Threads;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The thread that reloads the patch when it, or a file that it names, has been saved. It looks the
 * files up by name, since editors save by renaming, and waits until they have stopped changing.
 */
public final class PatchWatcher implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(PatchWatcher.class);
  private static final String TOPIC = "patch";
  private static final long LOOK_NANOS = 200_000_000;

  /** A file that was missing may have come, with no change to the patch. */
  private static final int LOOKS_BEFORE_RETRY = 25;

  private final Path file;
  private final Controller controller;
  private final Health health;
  private final boolean joined;
  private final Parker parker = new Parker(false);
  private final Thread thread = Threads.create("patch-watcher", this::run);
  private final AtomicBoolean asked = new AtomicBoolean();
  private volatile boolean closed;

  /**
   * A machine that has joined others plays their patch, whatever its file says, until that is
   * saved.
   */
  public PatchWatcher(Path file, Controller controller, Health health, boolean joined) {
    this.joined = joined;
    this.file = file;
    this.controller = controller;
    this.health = health;
    controller
        .reloader()
        .onRequest(
            () -> {
              asked.set(true);
              parker.wake();
            });
  }

  public void start() {
    thread.start();
  }

  private void run() {
    Map<Path, Object> loaded = look();
    boolean differs = !isPlaying();
    if (differs && joined) {
      LOG.warn(
          "{} is not the patch that the other machines play; theirs is played until it is saved",
          file);
    }
    boolean broken = differs && !joined && !reload();
    Map<Path, Object> last = loaded;
    for (int looks = 1; !closed; looks++) {
      parker.pauseNanos(LOOK_NANOS);
      Map<Path, Object> now = look();
      boolean saved = now.equals(last) && differ(now, loaded);
      if (asked.getAndSet(false) || saved || (broken && looks % LOOKS_BEFORE_RETRY == 0)) {
        broken = !reload();
        loaded = look();
        loaded.putAll(now);
      }
      now.forEach(loaded::putIfAbsent);
      loaded.keySet().retainAll(now.keySet());
      last = now;
    }
  }

  /** A file that has only just come to be named has not changed. */
  private static boolean differ(Map<Path, Object> now, Map<Path, Object> before) {
    return now.entrySet().stream()
        .anyMatch(
            each -> !each.getValue().equals(before.getOrDefault(each.getKey(), each.getValue())));
  }

  private boolean isPlaying() {
    try {
      return PatchSource.of(file, List.of())
          .text()
          .equals(controller.addresses().patch().source().text());
    } catch (BadPatch unreadable) {
      return false;
    }
  }

  private Map<Path, Object> look() {
    Map<Path, Object> marks = new HashMap<>(Map.of(file, mark(file)));
    controller
        .addresses()
        .patch()
        .modules()
        .values()
        .forEach(
            module -> module.files().forEach(each -> marks.put(each.file(), mark(each.file()))));
    return marks;
  }

  private static Object mark(Path path) {
    try {
      BasicFileAttributes facts = Files.readAttributes(path, BasicFileAttributes.class);
      return Arrays.asList(facts.lastModifiedTime(), facts.size(), facts.fileKey());
    } catch (IOException absent) {
      return "";
    }
  }

  private boolean reload() {
    try {
      controller
          .reloader()
          .reload(PatchSource.of(file, controller.addresses().patch().source().flags()));
      health.problem(TOPIC, null);
      LOG.info("reloaded {}", file);
      return true;
    } catch (BadPatch e) {
      health.problem(TOPIC, "the patch was not reloaded, and the piece plays on: " + e.brief());
      return false;
    }
  }

  @Override
  public void close() {
    closed = true;
    parker.wake();
    Threads.join(thread, 2000);
  }
}
