package cellophone.store;

import static java.util.Objects.requireNonNull;

import cellophone.api.Place;
import cellophone.api.TextFiles;
import cellophone.control.Transcript;
import cellophone.engine.Engine;
import cellophone.engine.Event;
import cellophone.engine.Snapshot;
import cellophone.patch.Catalog;
import cellophone.patch.Json;
import cellophone.patch.Patch;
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
public final class Replay implements Closeable {
  private final Path file;
  private final Transcript transcript;
  private final BufferedReader lines;
  private final Patch patch;
  private final long start;
  private final @Nullable Snapshot state;

  /** These were written after their time, so they are gathered first. */
  private final Queue<Line> afterthoughts =
      new PriorityQueue<>(Comparator.comparingLong(Line::time));

  private long end = -1;
  private long number;
  private @Nullable Event next;

  private record Line(long time, Json.Value json) {}

  /** Files that its patches name are looked for beside the origin. */
  public Replay(Path file, Catalog catalog, Place origin) throws IOException {
    this.file = file;
    transcript = new Transcript(catalog, origin);
    try {
      try (BufferedReader ahead = TextFiles.reader(file)) {
        Json.Value header = header(ahead);
        start = header.get("start").whole();
        state = header.has("state") ? Snapshot.ofBase64(header.get("state").text()) : null;
        survey(ahead);
      }
      number = 0;
      lines = TextFiles.reader(file);
      header(lines);
      Json.Value first = line(lines);
      if (first == null || !first.has("patch") || transcript.read(first).isPresent()) {
        throw new IOException("it ends before its patch");
      }
      patch = requireNonNull(transcript.patch());
      next = readEvent();
    } catch (IOException | IllegalArgumentException e) {
      throw failure(e);
    }
  }

  private Json.Value header(BufferedReader in) throws IOException {
    in.mark(64);
    char[] opening = new char[32];
    boolean ours = in.read(opening) > 0 && new String(opening).contains(Journal.FORMAT_KEY);
    in.reset();
    Json.Value header = ours ? line(in) : null;
    if (header == null) {
      throw new IOException("it is no journal of Cellophone's");
    } else if (header.get(Journal.FORMAT_KEY).whole() > Journal.FORMAT) {
      throw new IOException(
          "it is in format "
              + header.get(Journal.FORMAT_KEY).whole()
              + ", and needs a newer Cellophone");
    }
    return header;
  }

  private void survey(BufferedReader in) throws IOException {

    for (Json.Value line = line(in); line != null; line = line(in)) {

      if (line.has("end")) {
        end = line.get("end").whole();
      } else if (isAfterthought(line)) {
        afterthoughts.add(new Line(line.get("time").whole(), line));
      }
    }
  }

  private static boolean isAfterthought(Json.Value line) throws IOException {
    return line.has("sent") && line.get("time").whole() < line.get("sent").whole();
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

  private @Nullable Event readEvent() throws IOException {
    for (Json.Value line = line(lines); line != null && !line.has("end"); line = line(lines)) {
      Optional<Event> event = isAfterthought(line) ? Optional.empty() : transcript.read(line);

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
        engine.intake().replay(next);
      }
      long horizon = engine.time() + patch.audio().lookahead() + 2L * patch.audio().block();
      while (!afterthoughts.isEmpty() && afterthoughts.element().time < horizon) {
        new Transcript(engine.patch())
            .read(afterthoughts.remove().json)
            .ifPresent(engine.intake()::replay);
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
