package cellophone.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import cellophone.api.TextFiles;
import cellophone.control.Transcript;
import cellophone.engine.Engine;
import cellophone.engine.Event;
import cellophone.engine.EventFeed;
import cellophone.engine.Parking;
import cellophone.engine.Snapshot;
import cellophone.engine.Threads;
import cellophone.patch.Json;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes each event of a live run, on a thread of its own. The disk can cost only the journal. */
public final class Journal implements AutoCloseable {
  static final String FORMAT_KEY = "cellophone-journal";
  static final int FORMAT = 1;
  private static final long LARGEST = 256 << 20;
  private static final long FLUSH_NANOS = 100_000_000;

  private final Path file;
  private final Engine engine;
  private final EventFeed events;
  private final Transcript transcript;
  private final OutputStream out;
  private final Parking parking = new Parking(false);
  private final Thread thread;
  private long room;
  private volatile boolean stopped;

  /** Comes before the engine's start. A journal of that name is kept as {@code NAME.previous}. */
  public Journal(Path file, Engine engine, @Nullable Snapshot resumed) throws IOException {
    this(file, engine, resumed, LARGEST);
  }

  Journal(Path file, Engine engine, @Nullable Snapshot resumed, long largest) throws IOException {
    this.file = file;
    this.engine = engine;
    events = engine.intake().follow(event -> true);
    transcript = new Transcript(engine.patch().catalog(), engine.patch().script().origin());
    if (Files.isRegularFile(file)) {
      OutputFiles.move(file, file.resolveSibling(file.getFileName() + ".previous"));
    }
    out = OutputFiles.stream(file);
    Map<String, Object> header = new LinkedHashMap<>(Map.of(FORMAT_KEY, FORMAT));
    header.put("start", engine.time());
    if (resumed != null) {
      header.put("state", resumed.base64());
    }
    Map<String, Object> patch = transcript.write(engine.patch());
    thread = Threads.start("journal", () -> run(List.of(header, patch), largest));
  }

  private void run(List<Map<String, Object>> opening, long largest) {
    try (out) {
      for (Map<String, Object> line : opening) {
        write(line);
      }
      room = largest;
      for (boolean last = false; !last; parking.pauseNanos(stopped ? 0 : FLUSH_NANOS)) {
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
    for (Event event = events.poll(); event != null; event = events.poll()) {
      if (room < 0 || events.isOverrun()) {
        throw new IOException(
            room < 0 ? "it has reached its limit of 256 MB" : "the disk is too slow for it");
      }
      for (Map<String, Object> line : transcript.write(event)) {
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
    parking.wake();
    Threads.join(thread, 5000);
  }
}
