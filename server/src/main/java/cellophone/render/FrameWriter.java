package cellophone.render;

import cellophone.api.Frame;
import java.io.IOException;

/** Writes the frames of one port in one format. */
interface FrameWriter {
  void write(Frame frame) throws IOException;

  /** The piece ends at that sample. */
  void finish(long end) throws IOException;
}
