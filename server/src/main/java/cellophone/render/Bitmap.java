package cellophone.render;

import java.awt.image.BufferedImage;
import java.awt.image.DataBufferInt;

/** An image to draw on. It has its own tiny font, since a server may have no fonts installed. */
final class Bitmap {
  private static final String CHARACTERS = "0123456789.-kszHdB";

  /** A glyph for each character: three by five dots, as five octal digits from the top row down. */
  private static final int[] GLYPHS = {
    075557, 026227, 071747, 071717, 055711, 074717, 074757, 071122, 075757, 075717, 000002, 000700,
    045655, 003636, 007247, 055755, 011757, 065656
  };

  private static final int DOT_PIXELS = 2;

  final BufferedImage image;
  private final int[] pixels;

  Bitmap(int width, int height, int colour) {
    image = new BufferedImage(width, height, BufferedImage.TYPE_INT_RGB);
    pixels = ((DataBufferInt) image.getRaster().getDataBuffer()).getData();
    fill(0, 0, width, height, colour);
  }

  void fill(int left, int top, int width, int height, int colour) {
    for (int y = Math.max(0, top); y < Math.min(image.getHeight(), top + height); y++) {
      for (int x = Math.max(0, left); x < Math.min(image.getWidth(), left + width); x++) {
        pixels[y * image.getWidth() + x] = colour;
      }
    }
  }

  /** Writes digits and unit letters so that they end at {@code right}. */
  void label(String text, int right, int middle, int colour) {
    for (int i = 0; i < text.length(); i++) {
      int glyph = GLYPHS[CHARACTERS.indexOf(text.charAt(i))];
      for (int dot = 0; dot < 15; dot++) {
        if (((glyph >> (14 - dot)) & 1) != 0) {
          int x = right + (4 * (i - text.length()) + dot % 3) * DOT_PIXELS;
          fill(x, middle + (dot / 3 - 2) * DOT_PIXELS - 1, DOT_PIXELS, DOT_PIXELS, colour);
        }
      }
    }
  }
}
