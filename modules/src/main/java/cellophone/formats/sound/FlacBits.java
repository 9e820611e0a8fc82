package cellophone.formats.sound;

import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Field;
import org.jflac.FLACDecoder;
import org.jflac.io.BitInputStream;

/**
 * jFLAC's bit reader, with two faults in its reading of residuals corrected. jFLAC gives a residual
 * of 2^30 or more the wrong sign bit, and prints a line for each escaped partition.
 */
final class FlacBits extends BitInputStream {
  private static final int CODING_METHOD_BITS = 2;
  private static final int PARTITION_ORDER_BITS = 4;
  private static final int ESCAPED_WIDTH_BITS = 5;

  /** Below this, a wide residual would take 16 kB. There jFLAC's quicker loop is kept. */
  private static final int WIDE_PARAMETER = 15;

  private int previousBits;
  private int partitionsLeft;
  private boolean escaped;

  private FlacBits(InputStream in) {
    super(in);
  }

  /** A decoder that reads through this class. jFLAC has no constructor for that. */
  static FLACDecoder newDecoder(InputStream in) {
    FLACDecoder decoder = new FLACDecoder(in);
    try {
      Field bits = FLACDecoder.class.getDeclaredField("bitStream");
      bits.setAccessible(true);
      bits.set(decoder, new FlacBits(in));
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("this version of jFLAC has no bitStream", e);
    }
    return decoder;
  }

  /**
   * Hides the escape code, so that jFLAC asks for every partition as a block. Only a residual
   * starts with fields of two and four bits, and the next field of each partition is its Rice
   * parameter.
   */
  @Override
  public int readRawUInt(int bits) throws IOException {
    int value = super.readRawUInt(bits);
    if (partitionsLeft > 0) {
      partitionsLeft--;
      escaped = value == (1 << bits) - 1;
      return escaped ? 0 : value;
    } else if (previousBits == CODING_METHOD_BITS && bits == PARTITION_ORDER_BITS) {
      partitionsLeft = 1 << value;
    }
    previousBits = bits;
    return value;
  }

  @Override
  public void readRiceSignedBlock(int[] residuals, int from, int count, int parameter)
      throws IOException {
    if (escaped) {
      int width = super.readRawUInt(ESCAPED_WIDTH_BITS);
      for (int i = from; i < from + count; i++) {
        residuals[i] = readRawInt(width);
      }
    } else if (parameter >= WIDE_PARAMETER) {
      for (int i = from; i < from + count; i++) {
        int code = readUnaryUnsigned() << parameter | super.readRawUInt(parameter);
        residuals[i] = (code >>> 1) ^ -(code & 1);
      }
    } else {
      super.readRiceSignedBlock(residuals, from, count, parameter);
    }
  }
}
