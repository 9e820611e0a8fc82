package cellophone.store;

import static java.util.Objects.requireNonNull;

import cellophone.api.Place;
import cellophone.api.TextFiles;
import cellophone.engine.CommandBatch;
import cellophone.engine.Engine;
import cellophone.engine.Snapshot;
import cellophone.patch.Catalog;
import cellophone.patch.Patch;
import cellophone.state.BatchCodec;
import cellophone.support.Json;
import java.io.BufferedReader;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Replays a journal into an offline engine. The file is streamed twice, so its length costs no
 * memory.
 */
public final class JournalPlayer implements Closeable {
  private final Path file;
  private final BatchCodec codec;
  private final JournalFiles files = new JournalFiles();
  private final BufferedReader lines;
  private final Patch patch;
  private final long start;
  private final @Nullable Snapshot state;

  /** Batches that were recorded after they took effect, which the first pass collects. */
  private final Queue<Line> lateLines = new PriorityQueue<>(Comparator.comparingLong(Line::time));

  private long end = -1;
  private long lineNumber;
  private @Nullable CommandBatch next;

  private record Line(long time, Json.Value json) {}

  /** Files that the journal's patches name are resolved against {@code origin}. */
  public JournalPlayer(Path file, Catalog catalog, Place origin) throws IOException {
    this.file = file;
    codec = new BatchCodec(catalog, origin);
    try {
      try (BufferedReader firstPass = TextFiles.reader(file)) {
        Json.Value header = readHeader(firstPass);
        start = header.get("start").integer();
        state = header.has("state") ? Snapshot.ofBase64(header.get("state").text()) : null;
        scanAhead(firstPass);
      }
      lineNumber = 0;
      lines = TextFiles.reader(file);
      readHeader(lines);
      Json.Value first = readLine(lines);
      if (first == null || !first.has("patch") || codec.read(first).isPresent()) {
        throw new IOException("it ends before its patch");
      }
      patch = requireNonNull(codec.patch());
      files.verify(first, patch);
      next = readBatch();
    } catch (IOException | IllegalArgumentException e) {
      throw failure(e);
    }
  }

  /** Whether the text begins as a journal does. The reader stays where it is. */
  public static boolean isJournal(BufferedReader in) throws IOException {
    in.mark(64);
    char[] prefix = new char[32];
    boolean found = in.read(prefix) > 0 && new String(prefix).contains(JournalWriter.FORMAT_KEY);
    in.reset();
    return found;
  }

  private Json.Value readHeader(BufferedReader in) throws IOException {
    Json.Value header = isJournal(in) ? readLine(in) : null;
    if (header == null) {
      throw new IOException("it is no journal of Cellophone's");
    } else if (header.get(JournalWriter.FORMAT_KEY).integer() > JournalWriter.FORMAT) {
      throw new IOException(
          "it is in format "
              + header.get(JournalWriter.FORMAT_KEY).integer()
              + ", and needs a newer Cellophone");
    }
    return header;
  }

  private void scanAhead(BufferedReader in) throws IOException {
    for (Json.Value line = readLine(in); line != null; line = readLine(in)) {
      if (line.has("end")) {
        end = line.get("end").integer();
      } else if (isRecordedLate(line)) {
        lateLines.add(new Line(line.get("time").integer(), line));
      }
    }
  }

  private static boolean isRecordedLate(Json.Value line) throws IOException {
    return line.has("sent") && line.get("time").integer() < line.get("sent").integer();
  }

  /** Returns the next line, or null at the end. A last line that was cut short is ignored. */
  private Json.@Nullable Value readLine(BufferedReader in) throws IOException {
    String text = "";
    while (text != null && text.isBlank()) {
      text = in.readLine();
      lineNumber++;
    }
    try {
      return text == null ? null : Json.parse(text);
    } catch (IOException e) {
      if (in.readLine() == null) {
        return null;
      }
      throw e;
    }
  }

  private @Nullable CommandBatch readBatch() throws IOException {
    for (Json.Value line = readLine(lines);
        line != null && !line.has("end");
        line = readLine(lines)) {
      Optional<CommandBatch> batch = isRecordedLate(line) ? Optional.empty() : codec.read(line);

      if (batch.isPresent()) {
        return batch.get();
      } else if (line.has("patch")) {
        files.verify(line, requireNonNull(codec.patch()));
      }
    }
    return null;
  }

  private IOException failure(Exception cause) {
    return new IOException(
        "cannot replay "
            + file
            + (lineNumber > 1 ? ", line " + lineNumber : "")
            + ": "
            + (cause instanceof IOException io ? TextFiles.reason(io) : cause.getMessage()),
        cause);
  }

  /** The patch that the run started with. */
  public Patch patch() {
    return patch;
  }

  /** The length of the run in samples; empty if it was cut off. */
  public OptionalLong duration() {
    return end < 0 ? OptionalLong.empty() : OptionalLong.of(end - start);
  }

  /** The sample at which the run began. */
  public long start() {
    return start;
  }

  /** In place of a replay, gives the batches that were recorded in time, as they were sent. */
  public void forEachBatch(Consumer<CommandBatch> visitor) throws IOException {
    try {
      for (; next != null; next = readBatch()) {
        visitor.accept(next);
      }
    } catch (IOException e) {
      throw failure(e);
    }
  }

  /** Creates an engine in the state in which the run began. */
  public Engine engine(Engine.Options options) {
    Engine engine = new Engine(patch, options.from(start));
    if (state != null) {
      engine.resume(state);
    }
    return engine;
  }

  /** Sends the engine the batches that are due. Call it before each block. */
  public void feed(Engine engine) throws IOException {
    try {
      for (; next != null && next.sent() <= engine.time(); next = readBatch()) {
        if (next.rebuilds() && !engine.isSettled()) {
          throw new IOException("a rebuild comes before the last is over");
        }
        engine.scheduler().replay(next);
      }
      long horizon = engine.time() + patch.audio().lookahead() + 2L * patch.audio().block();
      while (!lateLines.isEmpty() && lateLines.element().time < horizon) {
        new BatchCodec(engine.patch())
            .read(lateLines.remove().json)
            .ifPresent(engine.scheduler()::replay);
      }
    } catch (IOException e) {
      throw failure(e);
    }
  }

  @Override
  public void close() throws IOException {
    lines.close();
  }
}
