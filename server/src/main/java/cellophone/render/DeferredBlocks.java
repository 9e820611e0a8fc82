package cellophone.render;

import cellophone.api.Audio;
import cellophone.api.Shape;
import cellophone.engine.Engine;
import cellophone.engine.SideJob;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.stream.Stream;

/**
 * Passes an engine's blocks on in batches, each of which another thread may take while the next is
 * made. The sink gets the same blocks in the same order, only later.
 */
final class DeferredBlocks implements BlockSink {
  /**
   * The samples of all channels in a batch: enough to repay waking a thread, and few for a cache.
   */
  private static final int BATCH_SAMPLES = 1 << 15;

  private final BlockSink sink;
  private final SideJob job;
  private Audio[] filling;
  private Audio[] draining;
  private int filled;
  private int toDrain;

  DeferredBlocks(Engine engine, BlockSink sink) {
    this.sink = sink;
    Shape<Audio> shape = Shape.audio(engine.output().channels(), engine.output().block());
    int blocks = Math.max(1, BATCH_SAMPLES / (shape.channels() * engine.output().block()));
    filling = Stream.generate(shape::newFrame).limit(blocks).toArray(Audio[]::new);
    draining = Stream.generate(shape::newFrame).limit(blocks).toArray(Audio[]::new);
    job = engine.newSideJob(this::drain);
  }

  @Override
  public void add(Audio block) throws IOException {
    filling[filled].copy(block);
    filling[filled].stamp(block.time(), block.span(), false);
    if (++filled == filling.length) {
      handOver();
    }
  }

  @Override
  public void flush() throws IOException {
    handOver();
    join();
  }

  private void handOver() throws IOException {
    join();
    Audio[] free = draining;
    draining = filling;
    toDrain = filled;
    filling = free;
    filled = 0;
    job.start();
  }

  private void join() throws IOException {
    try {
      job.join();
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
  }

  private void drain() {
    try {
      for (int i = 0; i < toDrain; i++) {
        sink.add(draining[i]);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
