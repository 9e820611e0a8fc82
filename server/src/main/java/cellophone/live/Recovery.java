package cellophone.live;

import cellophone.control.Controller;
import cellophone.engine.Engine;
import cellophone.engine.Refusal;
import cellophone.engine.Snapshot;
import cellophone.patch.BadPatch;
import cellophone.patch.FileDigest;
import cellophone.patch.Omissions;
import cellophone.patch.Patch;
import cellophone.recordings.RecordingSet;
import cellophone.store.StateFolder;
import cellophone.support.ThreadJob;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Reports what a piece is doing without, and keeps trying to get it back: modules and recordings
 * that are left out, plug-ins and the log.
 */
final class Recovery implements ThreadJob {
  private static final String TOPIC = "missing ";
  private static final long POLL_NANOS = 250_000_000;
  private static final long RETRY_NANOS = 2_000_000_000;
  private static final long MAX_RETRY_NANOS = 60_000_000_000L;

  /**
   * Reading files may disturb the sound, so the wait is this many times as long as an attempt took.
   */
  private static final int WAIT_PER_WORK = 20;

  private final Engine engine;
  private final Controller controller;
  private final @Nullable StateFolder state;
  private final Map<String, LiveSession.Check> checks;

  /** The problems that have been set for omissions, by topic. */
  private final Map<String, String> reported = new HashMap<>();

  /** What the last attempt could not play, whose causes are newer than the playing patch's. */
  private Omissions latest = Omissions.NONE;

  private long retryAt = System.nanoTime() + RETRY_NANOS;

  private long checkAt = retryAt;
  private List<FileDigest> files = List.of();

  /** The problems are in the health by the time that this returns. */
  Recovery(Engine engine, Controller controller, LiveSession.Options options) {
    this.engine = engine;
    this.controller = controller;
    state = options.state;
    checks = options.checks;
    runChecks();
    report();
  }

  @Override
  public long step() {
    long began = System.nanoTime();
    boolean filesChanged = false;
    if (began - checkAt > 0) {
      checkAt = began + RETRY_NANOS;
      runChecks();
      filesChanged = haveFilesChanged();
    }
    if (filesChanged || began - retryAt > 0) {
      retry();
      retryAt =
          System.nanoTime()
              + Math.min(
                  MAX_RETRY_NANOS,
                  Math.max(RETRY_NANOS, WAIT_PER_WORK * (System.nanoTime() - began)));
    }
    report();
    return POLL_NANOS;
  }

  /** A file that has been mended must not wait out the long pause after one that was too large. */
  private boolean haveFilesChanged() {
    List<FileDigest> before = files;
    files = controller.addresses().patch().omittedFiles();
    return !files.equals(before);
  }

  private void runChecks() {
    checks.forEach(
        (topic, check) -> {
          try {
            check.run();
            engine.health().problem(topic, null);
          } catch (IOException e) {
            engine.health().problem(topic, e.getMessage() + "; the piece plays on");
          }
        });
  }

  private void retry() {
    Patch running = controller.addresses().patch();
    latest = Omissions.NONE;
    if (running.omissions().isEmpty()) {
      return;
    }
    try {
      latest =
          controller
              .reloader()
              .retryOmissions(
                  next ->
                      state == null
                          ? new Snapshot(engine.time(), new TreeMap<>())
                          : state.keptFor(running, next, engine.time()));
    } catch (BadPatch | Refusal | OutOfMemoryError notYet) {
      // The problems stand, and the next attempt may succeed.
    }
  }

  /** A problem lasts until its module is playing, not only until it has been read. */
  private void report() {
    Omissions playing = engine.patch().omissions();
    Map<String, String> now = new HashMap<>();
    playing
        .causes()
        .forEach(
            (module, cause) ->
                now.put(
                    TOPIC + module,
                    "the module '%s' is left out, and the piece plays on: %s"
                        .formatted(module, latest.causes().getOrDefault(module, cause).why())));
    if (!playing.dependents().isEmpty()) {
      now.put(
          TOPIC + "(dependents)",
          "for lack of a source, these modules are left out too: "
              + String.join(", ", playing.dependents()));
    }
    if (!playing.others().isEmpty()) {
      now.put(
          TOPIC + "(others)",
          "a part of the patch is left out, and the piece plays on: "
              + new BadPatch(playing.others()).brief());
    }
    engine
        .patch()
        .recordings()
        .flatMap(files -> files.omissions().stream())
        .filter(RecordingSet.Omission::isFault)
        .forEach(
            file ->
                now.put(
                    TOPIC + "file " + file.name(),
                    "the file %s is left out, and the piece plays on: %s"
                        .formatted(file.name(), file.why())));
    reported.keySet().stream()
        .filter(topic -> !now.containsKey(topic))
        .forEach(topic -> engine.health().problem(topic, null));
    reported.keySet().retainAll(now.keySet());
    now.forEach(
        (topic, text) -> {
          // Figures of memory differ at each attempt, and each new text would be another alert.
          if (!withoutFigures(text).equals(withoutFigures(reported.getOrDefault(topic, "")))) {
            reported.put(topic, text);
            engine.health().problem(topic, text);
          }
        });
  }

  private static String withoutFigures(String text) {
    return text.replaceAll("\\d+ MB|-Xmx\\d+", "");
  }
}
