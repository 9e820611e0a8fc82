package cellophone.formats.pattern;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Reads how a camera was held from a JPEG's Exif data, which ImageIO ignores. */
final class ExifOrientation {
  private static final int APP1 = 0xFFE1;
  private static final int START_OF_SCAN = 0xFFDA;
  private static final int EXIF = 0x45786966;
  private static final int ORIENTATION_TAG = 0x0112;
  private static final int UPRIGHT = 1;

  private ExifOrientation() {}

  /** From 1 to 8. Without sound Exif data it is 1, which is upright. */
  static int of(byte[] jpeg) {
    ByteBuffer file = ByteBuffer.wrap(jpeg);
    try {
      for (int at = 2; file.getChar(at) != START_OF_SCAN; at += 2 + file.getChar(at + 2)) {
        if (file.getChar(at) == APP1 && file.getInt(at + 4) == EXIF) {
          return inTiff(file.position(at + 10).slice());
        }
      }
      return UPRIGHT;
    } catch (IndexOutOfBoundsException | IllegalArgumentException damaged) {
      return UPRIGHT;
    }
  }

  /** A TIFF directory is a count, and then entries of 12 bytes with a short value at byte 8. */
  private static int inTiff(ByteBuffer tiff) {
    tiff.order(tiff.get(0) == 'I' ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
    int directory = tiff.getInt(4);
    for (int i = 0; i < tiff.getChar(directory); i++) {
      int entry = directory + 2 + 12 * i;
      if (tiff.getChar(entry) == ORIENTATION_TAG && tiff.getChar(entry + 8) <= 8) {
        return Math.max(UPRIGHT, tiff.getChar(entry + 8));
      }
    }
    return UPRIGHT;
  }
}
