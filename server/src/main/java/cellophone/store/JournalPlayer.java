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
import org.jspecify.annotations.Nullable;

/** Plays a journal into an offline engine. It is read twice, so that its length costs no memory. */
public final class JournalPlayer implements Closeable {
  private final Path file;
  private final BatchCodec codec;
  private final BufferedReader lines;
  private final Patch patch;
  private final long start;
  private final @Nullable Snapshot state;

  /** These were written after their time, so they are gathered first. */
  private final Queue<Line> afterthoughts =
      new PriorityQueue<>(Comparator.comparingLong(Line::time));

  private long end = -1;
  private long number;
  private @Nullable CommandBatch next;

  private record Line(long time, Json.Value json) {}

  /** Files that its patches name are looked for beside the origin. */
  public JournalPlayer(Path file, Catalog catalog, Place origin) throws IOException {
    this.file = file;
    codec = new BatchCodec(catalog, origin);
    try {
      try (BufferedReader ahead = TextFiles.reader(file)) {
        Json.Value header = header(ahead);
        start = header.get("start").integer();
        state = header.has("state") ? Snapshot.ofBase64(header.get("state").text()) : null;
        survey(ahead);
      }
      number = 0;
      lines = TextFiles.reader(file);
      header(lines);
      Json.Value first = line(lines);
      if (first == null || !first.has("patch") || codec.read(first).isPresent()) {
        throw new IOException("it ends before its patch");
      }
      patch = requireNonNull(codec.patch());
      next = readEvent();
    } catch (IOException | IllegalArgumentException e) {
      throw failure(e);
    }
  }

  private Json.Value header(BufferedReader in) throws IOException {
    in.mark(64);
    char[] opening = new char[32];
    boolean ours = in.read(opening) > 0 && new String(opening).contains(JournalWriter.FORMAT_KEY);
    in.reset();
    Json.Value header = ours ? line(in) : null;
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

  private void survey(BufferedReader in) throws IOException {

    for (Json.Value line = line(in); line != null; line = line(in)) {

      if (line.has("end")) {
        end = line.get("end").integer();
      } else if (isAfterthought(line)) {
        afterthoughts.add(new Line(line.get("time").integer(), line));
      }
    }
  }

  private static boolean isAfterthought(Json.Value line) throws IOException {
    return line.has("sent") && line.get("time").integer() < line.get("sent").integer();
  }

  /** Null at the end. A last line that a kill has cut short does not count. */
  private Json.@Nullable Value line(BufferedReader in) throws IOException {
    String text = "";
    while (text != null && text.isBlank()) {
      text = in.readLine();
      number++;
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

  private @Nullable CommandBatch readEvent() throws IOException {
    for (Json.Value line = line(lines); line != null && !line.has("end"); line = line(lines)) {
      Optional<CommandBatch> event = isAfterthought(line) ? Optional.empty() : codec.read(line);

      if (event.isPresent()) {
        return event.get();
      }
    }
    return null;
  }

  private IOException failure(Exception cause) {
    return new IOException(
        "cannot replay "
            + file
            + (number > 1 ? ", line " + number : "")
            + ": "
            + (cause instanceof IOException io ? TextFiles.reason(io) : cause.getMessage()),
        cause);
  }

  /** The one that it starts with. */
  public Patch patch() {
    return patch;
  }

  /** Its samples; empty if the run was cut off. */
  public OptionalLong duration() {
    return end < 0 ? OptionalLong.empty() : OptionalLong.of(end - start);
  }

  /** An engine that stands where the performance began. */
  public Engine engine(Engine.Options options) {
    Engine engine = new Engine(patch, options.from(start));
    if (state != null) {
      engine.resume(state);
    }
    return engine;
  }

  /** Comes before each block. */
  public void feed(Engine engine) throws IOException {
    try {
      for (; next != null && next.sent() <= engine.time(); next = readEvent()) {
        if (next.rebuilds() && !engine.isSettled()) {
          throw new IOException("a rebuild comes before the last is over");
        }
        engine.scheduler().replay(next);
      }
      long horizon = engine.time() + patch.audio().lookahead() + 2L * patch.audio().block();
      while (!afterthoughts.isEmpty() && afterthoughts.element().time < horizon) {
        new BatchCodec(engine.patch())
            .read(afterthoughts.remove().json)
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
