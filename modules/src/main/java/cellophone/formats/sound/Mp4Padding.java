package cellophone.formats.sound;

import java.io.IOException;
import java.nio.ByteBuffer;

/**
 * Takes the encoder's padding off the end of an M4A file, so that it loops without a gap. ffmpeg
 * takes only the delay off its start.
 */
final class Mp4Padding {
  /** Two frames of HE-AAC. A declared length that is shorter by more is not about padding. */
  private static final int MAX_PADDING = 4096;

  private static final int MAX_TAG_BYTES = 1 << 22;

  private Mp4Padding() {}

  static SoundFile trim(BinaryFile file, SoundFile converted) throws IOException {
    BinaryFile movie = box(file, "moov");
    long frames =
        ITunesGapless.find(box(movie, "udta").text(0, MAX_TAG_BYTES))
            .map(ITunesGapless::frames)
            .orElse(editedFrames(movie, converted.rate()));
    long padding = converted.frames() - frames;
    return frames > 0 && padding > 0 && padding <= MAX_PADDING
        ? converted.withFrames(frames)
        : converted;
  }

  /** The length that the first track's only edit gives, if that track is sound; otherwise 0. */
  private static long editedFrames(BinaryFile movie, int rate) throws IOException {
    BinaryFile track = box(movie, "trak");
    BinaryFile edits = box(box(track, "edts"), "elst");
    BinaryFile header = box(movie, "mvhd");
    if (!box(box(track, "mdia"), "hdlr").text(8, 4).equals("soun")
        || edits.size() < 12
        || edits.read(0, 8).getLong() != 1 // version 0, and one entry
        || header.size() < 16
        || header.read(0, 1).get() != 0) {
      return 0;
    }
    long ticksPerSecond = Math.max(1, header.read(12, 4).getInt());
    return (edits.read(8, 4).getInt() & 0xFFFF_FFFFL) * rate / ticksPerSecond;
  }

  /** The contents of the first box of that type, which are empty if there is none. */
  private static BinaryFile box(BinaryFile parent, String type) throws IOException {
    for (long at = 0; at + 16 <= parent.size(); ) {
      ByteBuffer header = parent.read(at, 16);
      boolean large = header.getInt(0) == 1;
      long size = large ? header.getLong(8) : header.getInt(0) & 0xFFFF_FFFFL;
      if (size < 8 || size > parent.size() - at) {
        break;
      } else if (parent.text(at + 4, 4).equals(type)) {
        return parent.slice(at + (large ? 16 : 8), at + size);
      }
      at += size;
    }
    return parent.slice(0, 0);
  }
}
