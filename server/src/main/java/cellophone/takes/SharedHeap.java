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

  /** A take renders only once, since it keeps its share until it ends. */
  public RenderResult render(RenderJob job, RunningTake take, Attachment.Factory... attached)
      throws IOException {
    take.acquire(
        memory, (int) Math.min(roomMb, (MemoryBudget.bytes(job.patch()) >> 20) + OVERHEAD_MB));
    take.checkpoint();
    return Renderer.render(job, done -> take.checkpoint(), attached);
  }
}
