package cellophone.formats.sound;

import java.io.IOException;
import java.nio.ByteOrder;
import java.util.stream.IntStream;

/** Finds the extent of the ID3, APE and Lyrics3 tags that taggers add to a file of any format. */
final class Tags {
  private static final int ID3V1_BYTES = 128;
  private static final int ID3V2_HEADER_BYTES = 10;
  private static final int APE_HEADER_BYTES = 32;

  private Tags() {}

  /** Returns the offset of the first byte after any tags at {@code at}. */
  static long skip(BinaryFile file, long at) throws IOException {
    for (long length = lengthAt(file, at); length > 0; length = lengthAt(file, at)) {
      at += length;
    }
    return at;
  }

  private static long lengthAt(BinaryFile file, long at) throws IOException {
    String start = file.text(at, APE_HEADER_BYTES);
    if (start.startsWith("ID3") && start.length() >= ID3V2_HEADER_BYTES && start.charAt(3) < 5) {
      boolean hasFooter = file.text(at + id3v2Length(file, at), 3).equals("3DI");
      return id3v2Length(file, at) + (hasFooter ? ID3V2_HEADER_BYTES : 0);
    } else if (start.startsWith("APETAGEX") && start.length() == APE_HEADER_BYTES) {
      boolean isHeader = (start.charAt(23) & 0x20) != 0;
      return APE_HEADER_BYTES + (isHeader ? apeLength(file, at) : 0);
    } else if (start.startsWith("TAG+") && file.text(at + 227, 3).equals("TAG")) {
      return 227;
    }
    return start.startsWith("TAG") ? ID3V1_BYTES : 0;
  }

  /** Returns the offset at which the tags at the end of the file begin, or else its size. */
  static long soundEnd(BinaryFile file) throws IOException {
    long end = file.size();
    for (long length = lengthBefore(file, end);
        length > 0 && length <= end;
        length = lengthBefore(file, end)) {
      end -= length;
    }
    return end;
  }

  private static long lengthBefore(BinaryFile file, long end) throws IOException {
    long ape = end - APE_HEADER_BYTES;
    String lyrics = file.text(end - 15, 15);
    if (file.text(ape, 8).equals("APETAGEX")) {
      boolean hasHeader = file.read(ape + 23, 1).get() < 0;
      return apeLength(file, ape) + (hasHeader ? APE_HEADER_BYTES : 0);
    } else if (lyrics.matches("\\d{6}LYRICS200")) {
      return 15 + Long.parseLong(lyrics.substring(0, 6));
    } else if (file.text(end - ID3V2_HEADER_BYTES, 4).equals("3DI\4")) {
      return id3v2Length(file, end - ID3V2_HEADER_BYTES) + ID3V2_HEADER_BYTES;
    }
    return file.text(end - ID3V1_BYTES, 3).equals("TAG") ? ID3V1_BYTES : 0;
  }

  /** The length with the header and without the footer. The size has seven bits a byte. */
  private static long id3v2Length(BinaryFile file, long at) throws IOException {
    int size = file.read(at + 6, 4).getInt();
    return ID3V2_HEADER_BYTES
        + IntStream.range(0, 4).mapToLong(b -> (size >> (8 * b) & 0x7FL) << (7 * b)).sum();
  }

  /** The length with the footer and without the header. */
  private static long apeLength(BinaryFile file, long at) throws IOException {
    return file.read(at + 12, 4).order(ByteOrder.LITTLE_ENDIAN).getInt() & 0xFFFF_FFFFL;
  }
}
