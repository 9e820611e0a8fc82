package cellophone.formats.sound;

import java.io.IOException;

/** Finds the frames of an MP3 file among its tags and stray bytes. */
final class Mp3Frames {
  private static final int[][] KILOBITS = {
    {0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160, 0},
    {0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 0}
  };
  private static final int[] RATES = {44_100, 48_000, 32_000, 0};
  private static final int SEARCH_BYTES = 1 << 16;

  /** Within this distance of a frame, one header of the same format is unlikely to be chance. */
  private static final int NEAR_BYTES = 256;

  /** The four bytes that start a frame. */
  record Header(int bits) {
    boolean isMpeg1() {
      return (bits >> 19 & 3) == 3;
    }

    int rate() {
      return RATES[bits >> 10 & 3] >> (isMpeg1() ? 0 : (bits >> 19 & 3) == 2 ? 1 : 2);
    }

    int channels() {
      return (bits >> 6 & 3) == 3 ? 1 : 2;
    }

    int samples() {
      return isMpeg1() ? 1152 : 576;
    }

    /** The length of the frame; 0 if this is not a valid Layer III header. */
    int bytes() {
      int kilobits = KILOBITS[isMpeg1() ? 1 : 0][bits >> 12 & 15];
      boolean valid =
          bits >>> 21 == 0x7FF
              && (bits >> 17 & 3) == 1
              && (bits >> 19 & 3) != 1
              && rate() > 0
              && kilobits > 0;
      return valid ? samples() * 125 * kilobits / rate() + (bits >> 9 & 1) : 0;
    }

    boolean hasFormatOf(Header other) {
      return bytes() > 0 && rate() == other.rate() && channels() == other.channels();
    }

    static Header at(BinaryFile file, long at) throws IOException {
      return new Header(at < 0 || at + 4 > file.size() ? 0 : file.read(at, 4).getInt());
    }
  }

  private Mp3Frames() {}

  /** Returns the offset of the first frame, if one is near {@code from}; otherwise -1. */
  static long findFirst(BinaryFile file, long from) throws IOException {
    String padding = "\0".repeat(4096);
    while (file.text(from, padding.length()).equals(padding)) {
      from += padding.length();
    }
    Header first = Header.at(file, from);
    if (first.bytes() > 0) {
      long end = from + first.bytes();
      if (end >= file.size() || Header.at(file, next(file, end, first)).hasFormatOf(first)) {
        return from;
      }
    }
    return findRun(file, from);
  }

  /**
   * Returns the offset of the first frame at or after {@code from}, or -1. It has the given format
   * unless it starts a run of frames in another.
   */
  static long next(BinaryFile file, long from, Header format) throws IOException {
    if (Header.at(file, from).hasFormatOf(format)) {
      return from;
    }
    long afterTags = Tags.skip(file, from);
    long near = near(file, afterTags, format);
    long run = findRun(file, afterTags);
    // A lone header is not believed if its frame would run into frames that are certain.
    if (near >= 0 && (run < 0 || near + Header.at(file, near).bytes() <= run)) {
      return near;
    }
    for (long at = afterTags + SEARCH_BYTES; run < 0 && at < file.size(); at += SEARCH_BYTES) {
      run = findRun(file, at);
    }
    return run;
  }

  /** The length of the frames that follow one another directly from {@code first}. */
  static long unbrokenBytes(BinaryFile file, long first) throws IOException {
    long at = first;
    for (Header format = Header.at(file, at), header = format;
        header.hasFormatOf(format);
        header = Header.at(file, at)) {
      at += header.bytes();
    }
    return at - first;
  }

  private static long near(BinaryFile file, long from, Header format) throws IOException {
    String window = file.text(from, NEAR_BYTES);
    for (int at = window.indexOf(0xFF); at >= 0; at = window.indexOf(0xFF, at + 1)) {
      if (Header.at(file, from + at).hasFormatOf(format)) {
        return from + at;
      }
    }
    return -1;
  }

  /**
   * Returns the first offset, within {@link #SEARCH_BYTES}, of three consecutive frames, or of
   * fewer that end the file; or -1.
   */
  private static long findRun(BinaryFile file, long from) throws IOException {
    String window = file.text(from, SEARCH_BYTES + 1);
    for (int at = window.indexOf(0xFF);
        at >= 0 && at + 1 < window.length();
        at = window.indexOf(0xFF, at + 1)) {
      if ((window.charAt(at + 1) & 0xE6) != 0xE2) {
        continue;
      }
      long next = from + at;
      int frames = 0;
      for (Header first = Header.at(file, next), header = first;
          frames < 3 && header.bytes() > 0 && header.rate() == first.rate();
          header = Header.at(file, next)) {
        next += header.bytes();
        frames++;
      }
      if (frames == 3 || (frames > 0 && next == Tags.soundEnd(file))) {
        return from + at;
      }
    }
    return -1;
  }
}
