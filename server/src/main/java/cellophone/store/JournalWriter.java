package cellophone.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import cellophone.api.TextFiles;
import cellophone.engine.CommandBatch;
import cellophone.engine.CommandFeed;
import cellophone.engine.Engine;
import cellophone.engine.Snapshot;
import cellophone.state.BatchCodec;
import cellophone.support.Json;
import cellophone.support.OutputFiles;
import cellophone.support.Parker;
import cellophone.support.Threads;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes each event of a live run, on a thread of its own. The disk can cost only the journal. */
public final class JournalWriter implements AutoCloseable {
  static final String FORMAT_KEY = "cellophone-journal";
  static final int FORMAT = 1;
  private static final long LARGEST = 256 << 20;
  private static final long FLUSH_NANOS = 100_000_000;

  private final Path file;
  private final Engine engine;
  private final CommandFeed feed;
  private final BatchCodec codec;
  private final OutputStream out;
  private final Parker parker = new Parker(false);
  private final Thread thread;
  private long room;
  private volatile boolean stopped;

  /** Comes before the engine's start. A journal of that name is kept as {@code NAME.previous}. */
  public JournalWriter(Path file, Engine engine, @Nullable Snapshot resumed) throws IOException {
    this(file, engine, resumed, LARGEST);
  }

  JournalWriter(Path file, Engine engine, @Nullable Snapshot resumed, long largest)
      throws IOException {
    this.file = file;
    this.engine = engine;
    feed = engine.scheduler().openFeed(batch -> true);
    codec = new BatchCodec(engine.patch().catalog(), engine.patch().source().origin());
    if (Files.isRegularFile(file)) {
      OutputFiles.move(file, file.resolveSibling(file.getFileName() + ".previous"));
    }
    out = OutputFiles.stream(file);
    Map<String, Object> header = new LinkedHashMap<>(Map.of(FORMAT_KEY, FORMAT));
    header.put("start", engine.time());
    if (resumed != null) {
      header.put("state", resumed.base64());
    }
    Map<String, Object> patch = codec.write(engine.patch());
    thread = Threads.start("journal", () -> run(List.of(header, patch), largest));
  }

  private void run(List<Map<String, Object>> opening, long largest) {
    try (out) {
      for (Map<String, Object> line : opening) {
        write(line);
      }
      room = largest;
      for (boolean last = false; !last; parker.pauseNanos(stopped ? 0 : FLUSH_NANOS)) {
        last = stopped;
        drain();
      }
      write(Map.of("end", engine.time() - engine.latency()));
    } catch (IOException e) {
      engine
          .health()
          .problem(
              "journal",
              "the journal " + file + " ends here, and the piece plays on: " + TextFiles.reason(e));
    }
  }

  private void drain() throws IOException {
    if (feed.isOverrun()) {
      throw new IOException("the disk is too slow for it");
    }
    for (CommandBatch batch = feed.poll(); batch != null; batch = feed.poll()) {
      if (room < 0 || feed.isOverrun()) {
        throw new IOException(
            room < 0 ? "it has reached its limit of 256 MB" : "the disk is too slow for it");
      }
      for (Map<String, Object> line : codec.write(batch)) {
        write(line);
      }
    }
    out.flush();
  }

  private void write(Map<String, Object> line) throws IOException {
    byte[] bytes = (Json.compact(line) + "\n").getBytes(UTF_8);
    out.write(bytes);
    room -= bytes.length;
  }

  @Override
  public void close() {
    stopped = true;
    parker.wake();
    Threads.join(thread, 5000);
  }
}
