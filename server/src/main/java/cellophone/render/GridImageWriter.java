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
 * Grids as grey PNG files, from black for state 0 to white for the top one. A name with {@code
 * %05d} gets every frame, numbered from 0; any other gets the last.
 */
final class GridImageWriter implements FrameWriter {
  private static final Pattern NUMBER = Pattern.compile("%(0[1-9])?d");

  private final Path file;
  private final int states;
  private final Grid last;
  private final Matcher number;
  private long frames;

  GridImageWriter(Path file, Shape<?> shape) {
    this.file = file;
    states = shape.states();
    last = (Grid) shape.newFrame();
    number = NUMBER.matcher(file.getFileName().toString());
  }

  @Override
  public void write(Frame frame) throws IOException {
    if (number.reset().find()) {
      save(
          (Grid) frame,
          file.resolveSibling(
              number.replaceFirst(String.format(Locale.ROOT, number.group(), frames))));
      frames++;
    } else {
      last.copy(frame);
    }
  }

  @Override
  public void finish(long end) throws IOException {
    if (frames == 0) {
      save(last, file);
    }
  }

  private void save(Grid grid, Path to) throws IOException {
    boolean deep = states > 256;
    BufferedImage image =
        new BufferedImage(
            grid.width(),
            grid.rows(),
            deep ? BufferedImage.TYPE_USHORT_GRAY : BufferedImage.TYPE_BYTE_GRAY);
    double scale = (deep ? 65_535.0 : 255.0) / (states - 1);
    for (int row = 0; row < grid.rows(); row++) {
      for (int x = 0; x < grid.width(); x++) {
        image.getRaster().setSample(x, row, 0, (int) Math.round(grid.get(x, row) * scale));
      }
    }
    OutputFiles.png(image, to);
  }
}
