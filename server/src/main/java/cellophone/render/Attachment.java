package cellophone.render;

import cellophone.api.Audio;
import cellophone.control.Controller;
import cellophone.engine.Engine;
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

  /** Called after the last block, while the engine is still open. */
  default void finish() throws IOException {}
}
