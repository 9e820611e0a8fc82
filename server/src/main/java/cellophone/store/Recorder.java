package cellophone.store;

import cellophone.api.Audio;
import cellophone.api.Shape;
import cellophone.engine.Engine;
import cellophone.engine.Health;
import cellophone.patch.AudioSettings;
import cellophone.stream.Pcm;
import cellophone.stream.WavWriter;
import cellophone.support.Parker;
import cellophone.support.SpscRing;
import cellophone.support.Threads;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Records a live run. The disk is written on a thread of its own, and can cost only the recording.
 */
public final class Recorder implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Recorder.class);
  private static final int BUFFERED_SECONDS = 4;
  private static final long FLUSH_NANOS = 250_000_000;

  private final Path first;
  private final AudioSettings audio;
  private final Pcm format;
  private final Health health;
  private final long end;
  private final long framesAFile;
  private final SpscRing<Audio> blocks;
  private final Audio silence;
  private final Parker parker = new Parker(false);
  private final Thread thread;
  private WavWriter writer;
  private int files;
  private long fileEnd;
  private long next;
  private volatile boolean stopped;
  private volatile boolean failed;

  /**
   * Records the samples from now up to {@code end}. A file that is full, or is there already, is
   * followed by name-002.wav.
   */
  public Recorder(Path file, Engine engine, Pcm format, long end) throws IOException {
    this(file, engine, format, end, WavWriter.LARGEST);
  }

  Recorder(Path file, Engine engine, Pcm format, long end, long bytesAFile) throws IOException {
    first = file;
    audio = engine.patch().audio();
    this.format = format;
    health = engine.health();
    this.end = end;
    Shape<Audio> shape = Shape.audio(audio.channels(), audio.block());
    blocks = new SpscRing<>(BUFFERED_SECONDS * audio.rate() / audio.block(), shape::newFrame);
    silence = shape.newFrame();
    writer = openNext();
    framesAFile = bytesAFile / writer.frameBytes();
    next = engine.time();
    fileEnd = next + framesAFile;
    thread = Threads.start("recorder", this::run);
  }

  /** A service that restarts must not wipe out what it has recorded. */
  private WavWriter openNext() throws IOException {
    Path file;
    do {
      String number = ++files == 1 ? "" : "-%03d".formatted(files);
      file =
          first.resolveSibling(
              first.getFileName().toString().replaceFirst("(\\.\\w+)?$", number + "$1"));
    } while (Files.isRegularFile(file) && Files.size(file) > 0);
    if (files > 1) {
      LOG.info("recording to {}", file);
    }
    return new WavWriter(file, audio.rate(), audio.channels(), format, 0);
  }

  /** For the audio thread. */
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

  /** Whether the disk has ended the recording early. */
  public boolean hasFailed() {
    return failed;
  }

  private void run() {
    try {
      try {
        for (boolean last = false; !last; parker.pauseNanos(stopped ? 0 : FLUSH_NANOS)) {
          last = stopped;
          drain();
          writer.flush();
        }
      } finally {
        writer.close();
      }
    } catch (IOException e) {
      failed = true;
      health.problem(
          "recording", e.getMessage() + "; the recording ends here, and the piece plays on");
    }
  }

  private void drain() throws IOException {
    for (Audio block = blocks.peek(); block != null; block = blocks.peek()) {
      // Blocks that found no room become silence, so that the rest keeps its place in time.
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
      if (next == fileEnd) {
        writer.close();
        writer = openNext();
        fileEnd += framesAFile;
      }
      writer.write(block, next, Math.min(until, fileEnd));
      next = Math.min(until, fileEnd);
    }
  }

  @Override
  public void close() {
    stopped = true;
    parker.wake();
    Threads.join(thread, 10_000);
  }
}
