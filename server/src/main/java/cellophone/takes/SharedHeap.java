package cellophone.takes;

import cellophone.engine.MemoryBudget;
import cellophone.render.Attachment;
import cellophone.render.RenderJob;
import cellophone.render.RenderResult;
import cellophone.render.Renderer;
import java.io.IOException;
import java.util.concurrent.Semaphore;

/** Renders takes so that those which each fit the heap, but not together, wait for each other. */
public final class SharedHeap {
  /** What a render needs beside its modules, for its measures and pictures. */
  private static final int OVERHEAD_MB = 4;

  private final int roomMb = (int) (MemoryBudget.room() >> 20);
  private final Semaphore memory = new Semaphore(roomMb, true);

  /** The checkpoint is that of a {@link TakePool.Work}. */
  public RenderResult render(RenderJob job, Runnable checkpoint, Attachment.Factory... attached)
      throws IOException {
    int megabytes = (int) Math.min(roomMb, (MemoryBudget.bytes(job.patch()) >> 20) + OVERHEAD_MB);
    memory.acquireUninterruptibly(megabytes);
    try {
      checkpoint.run();
      return Renderer.render(job, done -> checkpoint.run(), attached);
    } finally {
      memory.release(megabytes);
    }
  }
}
