package cellophone.formats.sound;

import cellophone.formats.sound.Mp3Frames.Header;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Counts and checks the frames of an MP3 file by their headers, and finds the encoder's delay and
 * padding. Files that were joined end to end each keep their own.
 */
final class Mp3Scanner {
  /** The delay of an MP3 decoder's filter bank, in samples. */
  private static final long DECODER_DELAY = 529;

  private static final int MAX_TAG_BYTES = 1 << 22;

  /**
   * The Xing, Info or VBRI tag that encoders put in a first frame without sound.
   *
   * @param frames the number of frames that follow; 0 if it is not given
   * @param bytes the length of the stream with this frame; 0 if it is not given
   * @param delayAndPadding LAME's two fields of 12 bits; 0 if they are not given
   */
  private record InfoFrame(long frames, long bytes, int delayAndPadding) {}

  private final BinaryFile file;
  private final Header format;
  private final List<JoinedDecoder.Part> parts = new ArrayList<>();

  /** The end of the last frame that was counted. */
  private long end;

  private long strayBytes;
  private boolean cutOff;

  private Mp3Scanner(BinaryFile file, Header format) {
    this.file = file;
    this.format = format;
  }

  /** Scans from the frame at {@code first}. The tags before it are searched for iTunes' comment. */
  static SoundFile scan(BinaryFile file, long first) throws IOException {
    Mp3Scanner scanner = new Mp3Scanner(file, Header.at(file, first));
    for (long at = first; at >= 0; ) {
      at = scanner.scanPart(at);
    }
    return JoinedDecoder.describe(
            scanner.format.rate(), scanner.format.channels(), scanner.parts, scanner.cutOff)
        .withStrayBytes(scanner.strayBytes);
  }

  /** Returns the offset of the next part's first frame, or -1 at the end of the file. */
  private long scanPart(long first) throws IOException {
    Optional<ITunesGapless> iTunes = commentBefore(first);
    Optional<InfoFrame> info = infoFrame(first);
    long start = first + (info.isPresent() ? Header.at(file, first).bytes() : 0);
    long strayBefore = strayBytes;
    SeekIndex index = new SeekIndex(0);
    long frames = 0;
    boolean endsInFrame = false;
    long at;
    end = start;
    while ((at = Mp3Frames.next(file, end, format)) >= 0) {
      Header header = Header.at(file, at);
      if (!header.hasFormatOf(format)) {
        throw new NoDecoderException("an MP3 file whose rate or channels change");
      }
      strayBytes += at == end ? 0 : Math.max(0, at - Tags.skip(file, end));
      if (at + header.bytes() > file.size()) {
        endsInFrame = true;
        at = -1;
        break;
      } else if (at > first && (infoFrame(at).isPresent() || commentBefore(at).isPresent())) {
        break;
      }
      index.add(frames * format.samples(), at - start);
      frames++;
      end = at + header.bytes();
    }
    long samples = frames * format.samples();
    boolean framesMissing = frames < info.map(InfoFrame::frames).orElse(0L);
    if (framesMissing && strayBytes > strayBefore && end - first == info.orElseThrow().bytes) {
      throw new IOException("it is damaged: some of its frames are overwritten");
    }
    boolean isShort = framesMissing || endsInFrame;
    cutOff |= isShort;
    int lame = info.map(InfoFrame::delayAndPadding).orElse(0);
    long delay = 0;
    long length = samples;
    if (lame != 0) {
      delay = (lame >> 12) + DECODER_DELAY;
      length -= delay + (isShort ? 0 : Math.max(0, (lame & 0xFFF) - DECODER_DELAY));
    } else if (iTunes.isPresent() && fits(iTunes.get(), samples, isShort)) {
      delay = iTunes.get().delay() + DECODER_DELAY;
      long declared =
          iTunes.get().frames() > 0
              ? iTunes.get().frames()
              : samples - iTunes.get().delay() - iTunes.get().padding();
      length = Math.min(samples - delay, declared);
    }
    BinaryFile part = file.slice(start, end);
    Header partFormat = format;
    parts.add(new JoinedDecoder.Part(() -> new Mp3Decoder(part, partFormat, index), delay, length));
    return at;
  }

  /** Whether the comment is about these frames. Converters copy it from the file they read. */
  private boolean fits(ITunesGapless comment, long samples, boolean isShort) {
    long excess = samples - comment.delay() - comment.padding() - comment.frames();
    return comment.frames() == 0 || Math.abs(excess) <= format.samples() || (isShort && excess < 0);
  }

  private Optional<ITunesGapless> commentBefore(long frame) throws IOException {
    return frame <= end
        ? Optional.empty()
        : ITunesGapless.find(file.text(end, (int) Math.min(MAX_TAG_BYTES, frame - end)));
  }

  private Optional<InfoFrame> infoFrame(long frame) throws IOException {
    int offset = 4 + (format.isMpeg1() ? 2 + 15 * format.channels() : 1 + 8 * format.channels());
    String start = file.text(frame, 40);
    if (!start.startsWith("Xing", offset) && !start.startsWith("Info", offset)) {
      return start.startsWith("VBRI", 36) ? Optional.of(new InfoFrame(0, 0, 0)) : Optional.empty();
    }
    long tag = frame + offset;
    int fields = file.read(tag + 4, 4).getInt();
    long encoder = tag + 8 + 4L * Integer.bitCount(fields & 11) + 25L * (fields & 4);
    return Optional.of(
        new InfoFrame(
            (fields & 1) == 0 ? 0 : file.read(tag + 8, 4).getInt(),
            (fields & 2) == 0 ? 0 : file.read(tag + 8 + 4L * (fields & 1), 4).getInt(),
            file.text(encoder, 4).matches("LAME|Lav[cf]")
                ? file.read(encoder + 20, 4).getInt() & 0xFF_FFFF
                : 0));
  }
}
