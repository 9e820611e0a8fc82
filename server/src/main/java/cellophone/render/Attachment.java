package cellophone.render;

import cellophone.api.Audio;
import cellophone.control.Controller;
import cellophone.engine.Engine;
import cellophone.measures.Reading;
import cellophone.support.Resources;
import java.io.IOException;

/** Something that the caller of a {@link Renderer} adds to a render, to feed it or to watch it. */
public interface Attachment {
  /** Makes one before the engine starts, and before the patch has sent itself anything. */
  @FunctionalInterface
  interface Factory {
    /** What it adds to {@code files} is closed when the render ends, however it does. */
    Attachment attach(Engine engine, Controller controller, Resources files) throws IOException;
  }

  default void beforeBlock() throws IOException {}

  /** The block's time counts from the start of the render. */
  default void afterBlock(Audio block) throws IOException {}

  /** Called for each tenth of a second, before {@link #afterBlock}. The meter has the rest. */
  default void onReading(Reading reading, OfflineMeter meter) {}

  /** Whether it wants {@link #onStageTimes}, which makes the render a little slower. */
  default boolean timesStages() {
    return false;
  }

  /**
   * The nanoseconds of CPU time that each stage has taken for a block, on all threads. On several
   * they are right only in the sum of many blocks.
   */
  default void onStageTimes(long control, long audio) {}

  /** Ends the render before its time. That is for one that writes no files of its own. */
  default boolean hasHeardEnough() {
    return false;
  }

  /** Called after the last block, while the engine is still open. */
  default void finish() throws IOException {}
}
