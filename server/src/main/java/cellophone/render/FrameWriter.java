package cellophone.render;

import cellophone.api.Frame;
import cellophone.api.Shape;
import java.io.IOException;

/** Writes the frames of one port in one format. All times are the engine's, in samples. */
interface FrameWriter {
  /** The frames that follow have that shape, which the format can hold. */
  default void begin(Shape<?> shape) {}

  void write(Frame frame) throws IOException;

  /** The module has been replaced or removed, which ends its notes. */
  default void endNotes(long time) throws IOException {}

  /** Fills a gap with silence, in a format whose frames carry no time. */
  default void padTo(long time) throws IOException {}

  /** Ends the file, with the piece ending at that sample. */
  void finish(long end) throws IOException;
}
