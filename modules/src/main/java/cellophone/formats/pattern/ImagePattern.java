package cellophone.formats.pattern;

import cellophone.api.Grid;
import cellophone.api.Limits;
import cellophone.api.Shape;
import cellophone.formats.ReadBudget;
import java.awt.image.BufferedImage;
import java.awt.image.IndexColorModel;
import java.awt.image.Raster;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import javax.imageio.stream.ImageInputStream;
import javax.imageio.stream.MemoryCacheImageInputStream;

/** A PNG as a pattern: black or transparent is state 0, and white is the top state. */
final class ImagePattern implements CellPattern {
  private static final int WHITE = 65_535;

  private final int width;
  private final int height;
  private final char[] greys;

  private ImagePattern(BufferedImage image) {
    width = image.getWidth();
    height = image.getHeight();
    greys = new char[width * height];
    boolean allBlack = true;
    for (int at = 0; at < greys.length; at++) {
      greys[at] =
          (char) Math.round(WHITE * brightness(image, at % width, at / width) * opacity(image, at));
      allBlack &= greys[at] == 0;
    }
    // A black drawing on a transparent background would be empty, so its alpha is used instead.
    boolean silhouette =
        allBlack && IntStream.range(0, greys.length).anyMatch(at -> opacity(image, at) == 0);
    for (int at = 0; silhouette && at < greys.length; at++) {
      greys[at] = (char) Math.round(WHITE * opacity(image, at));
    }
  }

  static ImagePattern read(byte[] png) throws IOException {
    ImageReader reader = ImageIO.getImageReadersByFormatName("png").next();
    try (ImageInputStream in = new MemoryCacheImageInputStream(new ByteArrayInputStream(png))) {
      reader.setInput(in);
      long pixels = decode(() -> (long) reader.getWidth(0) * reader.getHeight(0));
      if (pixels > Limits.CELLS) {
        throw new IOException(
            "its " + pixels + " pixels are more than the limit of 64 million cells");
      }
      int bits = decode(() -> reader.getRawImageType(0).getColorModel().getPixelSize());
      ReadBudget.require(pixels * bits / 8 + pixels * Character.BYTES);
      return decode(() -> new ImagePattern(reader.read(0)));
    } finally {
      reader.dispose();
    }
  }

  private static <T> T decode(Callable<T> step) throws IOException {
    try {
      return step.call();
    } catch (Exception e) {
      if (e.getCause() instanceof OutOfMemoryError wrapped) {
        throw wrapped;
      }
      throw new IOException("the PNG is damaged or cut off", e);
    }
  }

  private double opacity(BufferedImage image, int at) {
    return image.getColorModel().hasAlpha()
        ? (image.getRGB(at % width, at / width) >>> 24) / 255.0
        : 1;
  }

  /** Reads the raster's samples directly, because Java's colour conversion brightens greys. */
  private static double brightness(BufferedImage image, int x, int y) {
    Raster raster = image.getRaster();
    if (image.getColorModel() instanceof IndexColorModel palette) {
      int index = raster.getSample(x, y, 0);
      return luma(palette.getRed(index), palette.getGreen(index), palette.getBlue(index)) / 255;
    }
    double white = (1 << raster.getSampleModel().getSampleSize(0)) - 1;
    return raster.getNumBands() < 3
        ? raster.getSample(x, y, 0) / white
        : luma(raster.getSample(x, y, 0), raster.getSample(x, y, 1), raster.getSample(x, y, 2))
            / white;
  }

  private static double luma(int red, int green, int blue) {
    return 0.299 * red + 0.587 * green + 0.114 * blue;
  }

  @Override
  public int width() {
    return width;
  }

  @Override
  public int height() {
    return height;
  }

  @Override
  public int depth() {
    return 1;
  }

  @Override
  public long bytes() {
    return (long) Character.BYTES * greys.length;
  }

  @Override
  public int highestState() {
    return 1;
  }

  @Override
  public void centreOn(Grid grid, Shape<Grid> shape) {
    grid.clear();
    int left = shape.width() / 2 - width / 2;
    int top = shape.depth() / 2 * shape.height() + shape.height() / 2 - height / 2;
    for (int at = 0; at < greys.length; at++) {
      grid.set(
          left + at % width,
          top + at / width,
          (greys[at] * (shape.states() - 1) + WHITE / 2) / WHITE);
    }
  }
}
