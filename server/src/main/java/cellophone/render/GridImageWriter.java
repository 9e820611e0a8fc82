package cellophone.render;

import cellophone.api.Frame;
import cellophone.api.Grid;
import cellophone.api.Shape;
import cellophone.support.OutputFiles;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Writes grids as grey PNG files, from black for state 0 to white for the top one. A name with
 * {@code %05d} gets every frame, numbered from 0; any other gets the last.
 */
final class GridImageWriter implements FrameWriter {
  static final Pattern NUMBER = Pattern.compile("%(0[1-9])?d");

  private final Path file;
  private Shape<?> shape;

  /** The newest frame, and its shape. */
  private Grid last;

  private Shape<?> lastShape;

  private final Matcher number;
  private long frames;

  GridImageWriter(Path file, Shape<?> shape) {
    this.file = file;
    this.shape = shape;
    lastShape = shape;
    last = (Grid) shape.newFrame();
    number = NUMBER.matcher(file.getFileName().toString());
  }

  @Override
  public void begin(Shape<?> shape) {
    this.shape = shape;
  }

  @Override
  public void write(Frame frame) throws IOException {
    if (number.reset().find()) {
      save(
          (Grid) frame,
          shape.states(),
          file.resolveSibling(
              number.replaceFirst(String.format(Locale.ROOT, number.group(), frames))));
      frames++;
    } else {
      if (!lastShape.equals(shape)) {
        last = (Grid) shape.newFrame();
        lastShape = shape;
      }
      last.copy(frame);
    }
  }

  @Override
  public void finish(long end) throws IOException {
    if (frames == 0) {
      save(last, lastShape.states(), file);
    }
  }

  private static void save(Grid grid, int states, Path to) throws IOException {
    boolean sixteenBits = states > 256;
    BufferedImage image =
        new BufferedImage(
            grid.width(),
            grid.rows(),
            sixteenBits ? BufferedImage.TYPE_USHORT_GRAY : BufferedImage.TYPE_BYTE_GRAY);
    double scale = (sixteenBits ? 65_535.0 : 255.0) / (states - 1);
    for (int row = 0; row < grid.rows(); row++) {
      for (int x = 0; x < grid.width(); x++) {
        image.getRaster().setSample(x, row, 0, (int) Math.round(grid.get(x, row) * scale));
      }
    }
    OutputFiles.png(image, to);
  }
}
