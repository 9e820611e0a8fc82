package cellophone.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import cellophone.api.TextFiles;
import cellophone.engine.CommandBatch;
import cellophone.engine.CommandFeed;
import cellophone.engine.Engine;
import cellophone.engine.Snapshot;
import cellophone.patch.Patch;
import cellophone.state.BatchCodec;
import cellophone.support.Json;
import cellophone.support.OutputFiles;
import cellophone.support.SupervisedThread;
import cellophone.support.ThreadJob;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Writes every batch of a live run to a journal, on a thread of its own. If the disk fails or a
 * limit is reached, the journal ends there, still fit to replay, and the piece plays on.
 */
final class JournalWriter implements ThreadJob, AutoCloseable {
  static final String FORMAT_KEY = "cellophone-journal";
  static final int FORMAT = 2;
  static final String TOPIC = "journal";
  private static final long MAX_BYTES = 256 << 20;
  private static final long MAX_SERIES_BYTES = 1 << 30;
  private static final long POLL_NANOS = 100_000_000;
  private static final int MAX_ATTEMPTS = 3;
  private static final ByteBuffer EMPTY = ByteBuffer.allocate(0);

  /**
   * The room in a journal.
   *
   * @param bytes not counting the header and the first patch
   * @param reached what the user is told when it is used up
   */
  record Limit(long bytes, String reached) {}

  /**
   * Where a journal begins.
   *
   * @param state null for a fresh start
   * @param feed has every batch that lands from that time on, and perhaps earlier ones
   */
  record Start(long time, Patch patch, @Nullable Snapshot state, CommandFeed feed) {
    /** Of an engine that has not started. */
    static Start of(Engine engine, @Nullable Snapshot resumed) {
      return new Start(
          engine.time(), engine.patch(), resumed, engine.scheduler().openFeed(batch -> true));
    }
  }

  private final Path file;
  private final SeekableByteChannel channel;
  private final Engine engine;
  private final long start;
  private final Limit limit;
  private final JournalFiles files = new JournalFiles();
  private final CommandFeed feed;
  private final SupervisedThread thread;

  // A batch moves from the feed to `taken`, to `unwritten`, to the file. Wherever a step throws,
  // the next one finds it in exactly one of these places.
  private @Nullable CommandBatch taken;
  private int attempts;
  private ByteBuffer unwritten = EMPTY;
  private Patch lastPatch;

  /** The length of the file's complete lines. */
  private long size;

  /** The file has every batch that was sent before this sample. */
  private long completeUntil;

  private @Nullable String failure;
  private volatile boolean abandoned;

  /** Null once it has been encoded. That waits for the thread, since digesting files takes time. */
  private @Nullable Map<String, Object> header;

  /** The snapshot that the run starts from, until it has been written. */
  private @Nullable Snapshot snapshot;

  private long maxSize;

  /**
   * Starts a journal. An existing journal becomes {@code FILE.previous}, and the one before that
   * gets a number. None is ever deleted: once they fill their limit, no more is written, and this
   * returns null.
   */
  static @Nullable JournalWriter open(Path file, Engine engine, Start from) throws IOException {
    Path previous = Path.of(file + ".previous");
    long room =
        MAX_SERIES_BYTES
            - Stream.concat(Stream.of(file, previous), NumberedFiles.list(file).stream())
                .mapToLong(each -> each.toFile().length())
                .sum();
    String full =
        "the journals of that name have reached their limit of 1 GB; remove some, and restart";
    if (room <= 0) {
      engine
          .health()
          .problem(
              TOPIC,
              "the journal " + file + " is not being written, and the piece plays on: " + full);
      return null;
    }
    if (Files.isRegularFile(file)) {
      if (Files.exists(previous)) {
        OutputFiles.move(previous, NumberedFiles.next(file));
      }
      OutputFiles.move(file, previous);
    }
    Limit limit =
        room < MAX_BYTES
            ? new Limit(room, full)
            : new Limit(MAX_BYTES, "it has reached its limit of 256 MB");
    SeekableByteChannel channel = OutputFiles.channel(file);
    engine.health().problem(TOPIC, null);
    return new JournalWriter(file, channel, engine, from, limit);
  }

  JournalWriter(Path file, SeekableByteChannel channel, Engine engine, Start from, Limit limit) {
    this.limit = limit;
    this.file = file;
    this.channel = channel;
    this.engine = engine;
    start = from.time();
    completeUntil = start;
    lastPatch = from.patch();
    header = new LinkedHashMap<>(Map.of(FORMAT_KEY, FORMAT));
    header.put("start", start);
    snapshot = from.state();

    feed = from.feed();
    thread = engine.health().supervisor().thread("journal", this);
    thread.start();
  }

  @Override
  public long step() {
    if (failure == null) {
      try {
        drain();
      } catch (IOException e) {
        failure = TextFiles.reason(e);
      }
    }
    if (failure != null && channel.isOpen()) {
      abandon(failure);
    }
    return failure == null ? POLL_NANOS : UNTIL_WOKEN;
  }

  private void drain() throws IOException {
    long now = engine.time();
    if (header != null) {
      BatchCodec codec = new BatchCodec(lastPatch.catalog(), lastPatch.source().origin());
      Map<String, Object> patch = files.addTo(codec.write(lastPatch), lastPatch);
      ByteBuffer lines = encode(snapshot == null ? List.of(header, patch) : List.of(patch));
      if (snapshot != null) {
        writeHeaderWith(Json.compact(header), snapshot);
      }
      unwritten = lines;
      maxSize = size + unwritten.limit() + limit.bytes();
      header = null;
    }
    for (flush(); hasBatch(); flush()) {
      encodeBatch(requireNonNull(taken));
    }
    if (feed.isOverrun()) {
      throw new IOException("the disk is too slow for it");
    }
    completeUntil = Math.max(completeUntil, now);
  }

  /** Streams the snapshot into the header's line, since there may be no memory for its text. */
  private void writeHeaderWith(String json, Snapshot state) throws IOException {
    OutputStream out =
        new OutputStream() {
          @Override
          public void write(int value) throws IOException {
            write(new byte[] {(byte) value});
          }

          @Override
          public void write(byte[] bytes, int from, int length) throws IOException {
            unwritten = ByteBuffer.wrap(bytes, from, length).slice();
            JournalWriter.this.flush();
          }
        };
    snapshot = null;
    // A line that is half written cannot be begun again, so any throw ends the journal.
    failure = "its state could not be written, and the log says why";
    out.write((json.substring(0, json.length() - 1) + ",\"state\":\"").getBytes(UTF_8));
    state.writeBase64(out);
    out.write("\"}\n".getBytes(UTF_8));
    failure = null;
  }

  private boolean hasBatch() {
    if (taken == null) {
      do {
        taken = feed.poll();
      } while (taken != null && taken.time() < start);
      attempts = 0;
    }
    return taken != null;
  }

  private void encodeBatch(CommandBatch batch) throws IOException {
    if (!batch.isRecordedLate()) {
      completeUntil = Math.max(start, batch.sent());
    }
    if (size > maxSize) {
      throw new IOException(limit.reached());
    } else if (++attempts > MAX_ATTEMPTS) {
      throw new IOException("a command could not be written, and the log says why");
    }
    BatchCodec codec = new BatchCodec(lastPatch);
    unwritten =
        encode(codec.write(batch).stream().map(line -> files.addTo(line, batch.patch())).toList());
    lastPatch = requireNonNull(codec.patch());
    taken = null;
  }

  private static ByteBuffer encode(List<Map<String, Object>> lines) {
    return ByteBuffer.wrap(
        lines.stream().map(Json::compact).collect(joining("\n", "", "\n")).getBytes(UTF_8));
  }

  private void flush() throws IOException {
    while (unwritten.hasRemaining()) {
      channel.write(unwritten);
    }
    size += unwritten.limit();
    unwritten = EMPTY;
  }

  /** Lets go of every batch, and ends the file at its last complete line. */
  private void abandon(String why) {
    feed.close();
    taken = null;
    unwritten = EMPTY;
    engine
        .health()
        .problem(TOPIC, "the journal " + file + " ends here, and the piece plays on: " + why);
    try (channel) {
      channel.truncate(size);
      writeEnd();
    } catch (IOException noRoom) {
      // Without its last line the journal still replays, for a duration that the user gives.
    }
    abandoned = true;
  }

  /** Whether it has ended before its limit, so that another journal may follow it. */
  boolean hasFailed() {
    return abandoned && !limit.reached().equals(failure);
  }

  /** The sound lags the engine's clock by its latency, so a replay is exact only up to there. */
  private void writeEnd() throws IOException {
    unwritten = encode(List.of(Map.of("end", Math.max(start, completeUntil - engine.latency()))));
    flush();
  }

  @Override
  public void finish() throws IOException {
    try (feed;
        channel) {
      step();
      try {
        if (failure == null) {
          writeEnd();
        }
      } catch (IOException e) {
        abandon(TextFiles.reason(e));
      }
    }
  }

  @Override
  public void close() {
    thread.close(5000);
  }
}
