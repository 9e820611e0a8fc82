package cellophone.store;

import cellophone.engine.CommandFeed;
import cellophone.engine.Engine;
import cellophone.engine.Refusal;
import cellophone.engine.Snapshot;
import cellophone.engine.Snapshotter;
import cellophone.patch.AudioSettings;
import cellophone.support.OutputFiles;
import cellophone.support.SupervisedThread;
import cellophone.support.ThreadJob;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The journal of a live run. When it cannot be written, or is removed, another is begun from a
 * snapshot as soon as the disk has room.
 */
public final class Journal implements ThreadJob, AutoCloseable {
  private static final long RETRY_NANOS = 2_000_000_000;

  private final Path file;
  private final Engine engine;
  private final SupervisedThread thread;
  private @Nullable JournalWriter writer;
  private boolean unopened;

  /**
   * Call it before the engine starts. It throws only for a fresh start.
   *
   * @param resumed the snapshot that the run starts from, if any
   */
  public Journal(Path file, Engine engine, @Nullable Snapshot resumed) throws IOException {
    this.file = file;
    this.engine = engine;
    try {
      open(JournalWriter.Start.of(engine, resumed));
    } catch (IOException e) {
      if (resumed == null) {
        throw e;
      }
      report(e.getMessage());
    }
    thread = engine.health().supervisor().thread("journal-retry", this);
    thread.start();
  }

  private void open(JournalWriter.Start from) throws IOException {
    writer = null;
    unopened = true;
    try {
      writer = JournalWriter.open(file, engine, from);
      unopened = false;
    } catch (OutOfMemoryError e) {
      // Another try would only make another empty file.
      unopened = false;
      report("there is no memory to put the state in it");
    } finally {
      if (writer == null) {
        from.feed().close();
      }
    }
  }

  private void report(@Nullable String why) {
    engine
        .health()
        .problem(
            JournalWriter.TOPIC,
            "the journal is not being written, and the piece plays on: " + why);
  }

  @Override
  public long step() {
    if (writer != null && writer.hasFailed()) {
      dropWriter(writer);
    } else if (writer != null && Files.notExists(file)) {
      dropWriter(writer);
      report(file + " has been removed");
      return 0;
    } else if (unopened && OutputFiles.hasRoomFor(file)) {
      try {
        beginAnew();
      } catch (IOException | Refusal e) {
        report(e.getMessage());
      }
    }
    return RETRY_NANOS;
  }

  private void dropWriter(JournalWriter ended) {
    ended.close();
    writer = null;
    unopened = true;
  }

  /** Does nothing while a rebuild is under way, since the feed may have missed that. */
  private void beginAnew() throws IOException, Refusal {
    CommandFeed feed = engine.scheduler().openFeed(batch -> true);
    try {
      if (engine.isSettled()) {
        Snapshotter.Capture capture = new Snapshotter(engine).capture(afterFirings());
        Optional<Snapshot> state = StateSaver.await(engine, capture);
        if (state.isPresent()) {
          open(new JournalWriter.Start(capture.time(), capture.patch(), state.get(), feed));
        }
      }
    } finally {
      if (writer == null) {
        feed.close();
      }
    }
  }

  /** A block by which all has landed that rules had sent before the feed was opened. */
  private long afterFirings() {
    AudioSettings audio = engine.patch().audio();
    long ahead =
        2L * audio.lookahead() + audio.buffer() + engine.patch().cluster().commandDelay(audio);
    return engine.time() + (ahead / audio.block() + 3) * audio.block();
  }

  @Override
  public void finish() {
    if (writer != null) {
      writer.close();
    }
  }

  @Override
  public void close() {
    thread.close(10_000);
  }
}
