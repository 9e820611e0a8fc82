package cellophone.formats.pattern;

import cellophone.api.Grid;
import cellophone.api.Limits;
import cellophone.api.Shape;
import cellophone.formats.ReadBudget;
import java.awt.Color;
import java.awt.image.BufferedImage;
import java.awt.image.IndexColorModel;
import java.awt.image.Raster;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import javax.imageio.IIOException;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import javax.imageio.stream.ImageInputStream;
import javax.imageio.stream.MemoryCacheImageInputStream;

/** A PNG, JPEG or GIF as a pattern: black or transparent is state 0, and white is the top state. */
final class ImagePattern implements CellPattern {
  private static final int WHITE = 65_535;

  private final int width;
  private final int height;
  private final char[] greys;

  /**
   * @param orientation as Exif numbers it, from 1 to 8
   */
  private ImagePattern(BufferedImage image, int orientation) {
    boolean transposed = orientation > 4;
    width = transposed ? image.getHeight() : image.getWidth();
    height = transposed ? image.getWidth() : image.getHeight();
    boolean fromRight =
        orientation == 2 || orientation == 3 || orientation == 7 || orientation == 8;
    boolean fromBottom =
        orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7;
    greys = new char[width * height];
    boolean allBlack = true;
    for (int at = 0; at < greys.length; at++) {
      int x = transposed ? at / width : at % width;
      int y = transposed ? at % width : at / width;
      double brightness =
          brightness(
              image,
              fromRight ? image.getWidth() - 1 - x : x,
              fromBottom ? image.getHeight() - 1 - y : y);
      // Only a JPEG is ever turned, and it is opaque.
      greys[at] = (char) Math.round(WHITE * brightness * opacity(image, at));
      allBlack &= greys[at] == 0;
    }
    // A black drawing on a transparent background would be empty, so its alpha is used instead.
    boolean silhouette =
        allBlack && IntStream.range(0, greys.length).anyMatch(at -> opacity(image, at) == 0);
    for (int at = 0; silhouette && at < greys.length; at++) {
      greys[at] = (char) Math.round(WHITE * opacity(image, at));
    }
  }

  /**
   * @param format PNG, JPEG or GIF
   */
  static PatternFile read(byte[] bytes, String format) throws IOException {
    ImageReader reader = ImageIO.getImageReadersByFormatName(format).next();
    Set<String> warnings = new LinkedHashSet<>();
    if (format.equals("JPEG")) {
      // Of a JPEG that is cut off, the reader only warns, and makes the rest grey.
      reader.addIIOReadWarningListener(
          (source, warning) -> {
            if (warning.matches("(?is).*(premature|truncated|corrupt).*")) {
              warnings.add("the JPEG is damaged or cut off, so a part of it may be wrong");
            }
          });
    }
    try (ImageInputStream in = new MemoryCacheImageInputStream(new ByteArrayInputStream(bytes))) {
      reader.setInput(in);
      long pixels = decode(format, () -> (long) reader.getWidth(0) * reader.getHeight(0));
      if (pixels > Limits.CELLS) {
        throw new IOException(
            "its " + pixels + " pixels are more than the limit of 64 million cells");
      }
      int bits =
          decode(format, () -> reader.getImageTypes(0).next().getColorModel().getPixelSize());
      ReadBudget.require(pixels * bits / 8 + pixels * Character.BYTES);
      int orientation = format.equals("JPEG") ? ExifOrientation.of(bytes) : 1;
      ImagePattern cells = decode(format, () -> new ImagePattern(reader.read(0), orientation));
      if (format.equals("GIF") && decode(format, () -> reader.getNumImages(true)) > 1) {
        warnings.add("only the first picture of the animation is used");
      }
      return new PatternFile(cells, "", false, true, List.copyOf(warnings));
    } catch (IOException e) {
      throw new IIOException(e.getMessage(), e);
    } finally {
      reader.dispose();
    }
  }

  private static <T> T decode(String format, Callable<T> step) throws IOException {
    try {
      return step.call();
    } catch (Exception e) {
      if (e.getCause() instanceof OutOfMemoryError wrapped) {
        throw wrapped;
      }
      throw new IOException(
          "the "
              + format
              + " is damaged or cut off"
              + (format.equals("JPEG") ? ", or is not in RGB or grey" : ""),
          e);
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
    if (image.getColorModel().getNumColorComponents() > 3) {
      Color rgb = new Color(image.getRGB(x, y));
      return luma(rgb.getRed(), rgb.getGreen(), rgb.getBlue()) / 255;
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
