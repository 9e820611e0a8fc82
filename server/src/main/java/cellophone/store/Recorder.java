package cellophone.store;

import cellophone.api.Audio;
import cellophone.api.Shape;
import cellophone.engine.Engine;
import cellophone.engine.Health;
import cellophone.patch.AudioSettings;
import cellophone.stream.Pcm;
import cellophone.stream.WavWriter;
import cellophone.support.OutputFiles;
import cellophone.support.SpscRing;
import cellophone.support.SupervisedThread;
import cellophone.support.ThreadJob;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Records a live run to WAV files, on a thread of its own. If the disk fails, the piece plays on,
 * and the recording goes on in the next file once there is room.
 */
public final class Recorder implements ThreadJob, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Recorder.class);
  private static final String TOPIC = "recording";
  private static final int BUFFERED_SECONDS = 4;
  private static final long RETRY_NANOS = 2_000_000_000;
  private static final long FLUSH_NANOS = 250_000_000;

  private final Path firstFile;
  private final AudioSettings audio;
  private final Pcm format;
  private final Health health;
  private final long end;
  private final Engine engine;
  private final long bytesPerFile;
  private final SpscRing<Audio> blocks;
  private final Audio silence;
  private final SupervisedThread thread;

  /** Null between two files. */
  private @Nullable WavWriter writer;

  private Path currentFile;
  private int fileNumber;
  private long fileEnd;

  /** The next sample to write. After a throw, writing resumes here. */
  private long next;

  private volatile boolean failed;
  private volatile boolean hasGap;
  private long failedAt;

  /**
   * Records from now until the sample {@code end}. If the file exists, or once it is full,
   * recording goes to name-002.wav and so on.
   *
   * @param optional whether a file that cannot be opened is only a problem, and no reason to throw
   */
  public Recorder(Path file, Engine engine, Pcm format, long end, boolean optional)
      throws IOException {
    this(file, engine, format, end, optional, WavWriter.LARGEST);
  }

  Recorder(Path file, Engine engine, Pcm format, long end, boolean optional, long bytesPerFile)
      throws IOException {
    this.engine = engine;
    this.bytesPerFile = bytesPerFile;
    firstFile = file;
    currentFile = file;
    audio = engine.output();
    this.format = format;
    health = engine.health();
    this.end = end;
    Shape<Audio> shape = Shape.audio(audio.channels(), audio.block());
    blocks = new SpscRing<>(BUFFERED_SECONDS * audio.rate() / audio.block(), shape::newFrame);
    silence = shape.newFrame();
    next = engine.time();
    try {
      openNext();
    } catch (IOException e) {
      if (!optional) {
        throw e;
      }
      fail(e);
    }
    thread = health.supervisor().thread("recorder", this);
    thread.start();
  }

  /** Opens the next free name, so that a restarted service does not overwrite its recordings. */
  private WavWriter openNext() throws IOException {
    Path file;
    int count = fileNumber;
    do {
      String number = ++count == 1 ? "" : "-%03d".formatted(count);
      file =
          firstFile.resolveSibling(
              firstFile.getFileName().toString().replaceFirst("(\\.\\w+)?$", number + "$1"));
    } while (Files.isRegularFile(file) && Files.size(file) > 0);
    WavWriter opened = new WavWriter(file, audio.rate(), audio.channels(), format, 0);
    writer = opened;
    currentFile = file;
    fileNumber = count;
    fileEnd = next + bytesPerFile / opened.frameBytes();
    if (count > 1) {
      LOG.info("recording to {}", file);
    }
    return opened;
  }

  /** Queues a copy of the block. Called on the audio thread. */
  public void offer(Audio block) {
    if (failed || block.time() >= end) {
      return;
    }
    Audio slot = blocks.claim();
    if (slot == null) {
      health.dropped.incrementAndGet();
      return;
    }
    slot.copy(block);
    slot.stamp(block.time(), block.span(), false);
    blocks.publish();
  }

  /** Whether a disk failure has cost a part of the recording. */
  public boolean hasFailed() {
    return hasGap;
  }

  @Override
  public long step() {
    if (failed && System.nanoTime() - failedAt > RETRY_NANOS) {
      retry();
    } else if (writer != null && Files.notExists(currentFile)) {
      // What is written to a file that has been removed would be lost.
      fileEnd = next;
    }
    write();
    return FLUSH_NANOS;
  }

  private void retry() {
    failedAt = System.nanoTime();
    if (OutputFiles.hasRoomFor(firstFile)) {
      try {
        // Blocks that are still queued are before this, and are passed over.
        next = engine.time();
        openNext();
        failed = false;
        health.problem(TOPIC, null);
      } catch (IOException stillFailing) {
        // The problem stands.
      }
    }
  }

  private void write() {
    if (!failed) {
      try {
        drain();
        if (writer != null) {
          writer.flush();
        }
      } catch (IOException e) {
        fail(e);
      }
    }
    if (failed) {
      closeOrFail();
    }
  }

  @Override
  public void finish() {
    write();
    closeOrFail();
  }

  private void closeOrFail() {
    try {
      closeFile();
    } catch (IOException e) {
      fail(e);
    }
  }

  private void closeFile() throws IOException {
    WavWriter last = writer;
    writer = null;
    if (last != null) {
      last.close();
    }
  }

  private void fail(IOException cause) {
    if (!failed) {
      health.problem(
          TOPIC, cause.getMessage() + "; the recording ends here, and the piece plays on");
      failed = true;
      hasGap = true;
      failedAt = System.nanoTime();
    }
  }

  private void drain() throws IOException {
    for (Audio block = blocks.peek(); block != null; block = blocks.peek()) {
      // Dropped blocks become silence, so that the rest keeps its place in time.
      while (next < block.time()) {
        silence.stamp(next, silence.length(), false);
        write(silence, Math.min(block.time(), next + silence.length()));
      }
      write(block, Math.min(end, block.time() + block.length()));
      blocks.release();
    }
  }

  private void write(Audio block, long until) throws IOException {
    while (next < until) {
      if (writer == null || next == fileEnd) {
        closeFile();
        writer = openNext();
      }
      writer.write(block, next, Math.min(until, fileEnd));
      next = Math.min(until, fileEnd);
    }
  }

  @Override
  public void close() {
    thread.close(10_000);
  }
}
