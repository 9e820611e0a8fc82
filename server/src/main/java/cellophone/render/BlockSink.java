package cellophone.render;

import cellophone.api.Audio;
import java.io.IOException;

/** Takes the blocks of a render, in order. */
@FunctionalInterface
interface BlockSink {
  void add(Audio block) throws IOException;

  /** Returns once every block so far has been dealt with. */
  default void flush() throws IOException {}
}
