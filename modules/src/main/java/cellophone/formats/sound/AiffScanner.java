package cellophone.formats.sound;

import cellophone.formats.sound.PcmDecoder.Coding;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Locale;

/** Finds the sample format and the sample data in an AIFF or AIFF-C file. */
final class AiffScanner {
  private AiffScanner() {}

  static SoundFile scan(Path path, BinaryFile file) throws IOException {
    String kind = file.text(8, 4);
    if (!kind.matches("AIF[FC]")) {
      throw new IOException("it is not " + SoundFile.FORMATS);
    }
    long commonChunk = -1;
    long start = -1;
    long size = 0;
    for (long at = 12; commonChunk < 0 || start < 0; ) {
      long length = file.read(at + 4, 4).getInt() & 0xFFFF_FFFFL;
      if (file.text(at, 4).equals("COMM")) {
        commonChunk = at + 8;
      } else if (file.text(at, 4).equals("SSND")) {
        long offset = file.read(at + 8, 4).getInt() & 0xFFFF_FFFFL;
        start = at + 16 + offset;
        size = length - 8 - offset;
      }
      at += 8 + length + length % 2;
    }
    ByteBuffer format = file.read(commonChunk, 18);
    // The rate is an 80-bit float: a biased exponent, then a mantissa with an explicit leading 1.
    double rate = Math.scalb((double) (format.getLong(10) >>> 1), format.getChar(8) - 16_383 - 62);
    String compression =
        kind.equals("AIFC") ? file.text(commonChunk + 18, 4).toLowerCase(Locale.ROOT) : "none";
    Coding coding =
        switch (compression) {
          case "none", "twos", "sowt", "in24", "in32" -> Coding.SIGNED;
          case "raw " -> Coding.UNSIGNED;
          case "fl32", "fl64" -> Coding.FLOAT;
          case "ulaw" -> Coding.MU_LAW;
          case "alaw" -> Coding.A_LAW;
          default ->
              throw new IOException(
                  "it is an AIFF file with the compression '"
                      + compression
                      + "'; save it as plain PCM");
        };
    int bytes =
        compression.endsWith("law")
            ? 1
            : compression.matches("..\\d\\d")
                ? Integer.parseInt(compression.substring(2)) / 8
                : (format.getChar(6) + 7) / 8;
    ByteOrder order = compression.equals("sowt") ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN;
    return PcmDecoder.describe(
        path,
        file,
        rate,
        new PcmDecoder.Layout(start, format.getChar(0), coding, bytes, order),
        size);
  }
}
