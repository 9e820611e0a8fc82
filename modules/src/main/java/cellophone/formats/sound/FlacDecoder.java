package cellophone.formats.sound;

import static java.util.Objects.requireNonNull;

import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.SequenceInputStream;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jflac.FLACDecoder;
import org.jflac.FrameListener;
import org.jflac.metadata.Metadata;
import org.jflac.metadata.StreamInfo;
import org.jspecify.annotations.Nullable;

/** Decodes FLAC with jFLAC. */
final class FlacDecoder implements SoundDecoder {
  private static final int STREAMINFO_BYTES = 34;
  private static final int VORBIS_COMMENT = 4;
  private static final int MAX_COMMENT_BYTES = 1 << 20;
  private static final Pattern CHANNEL_MASK =
      Pattern.compile("(?i)WAVEFORMATEXTENSIBLE_CHANNEL_MASK=0x0*(\\p{XDigit}{1,5})");

  /** What the scan has found that later decoders need. */
  private record Scan(SeekIndex index, long origin) {}

  private final BinaryFile file;

  /**
   * The file's signature and STREAMINFO. jFLAC gets no other metadata, since it trusts their
   * lengths.
   */
  private final byte[] header;

  private final SeekIndex index;
  private FLACDecoder decoder;
  private final StreamInfo info;
  private final float[][] samples;
  private String comments = "";
  private long frames;

  /** The number of the first sample, which is not 0 in a file that was cut from a longer one. */
  private long origin;

  private int checksumErrors;
  private int syncLosses;
  private boolean rateDiffers;

  /**
   * @param scanned null for the decoder that scans the file
   */
  private FlacDecoder(BinaryFile source, @Nullable Scan scanned) throws IOException {
    file = source.reopen();
    try {
      header = file.read(0, 8 + STREAMINFO_BYTES).array();
      index = scanned == null ? new SeekIndex(passMetadata()) : scanned.index;
      origin = scanned == null ? 0 : scanned.origin;
      header[4] = Byte.MIN_VALUE; // the flag of the last metadata block
      decoder = decoderAt(index.offset(0));
      info = requireNonNull(decoder.getStreamInfo());
      SoundFile.checkFormat(info.getSampleRate(), info.getChannels());
      if (info.getBitsPerSample() > 24) {
        throw new NoDecoderException("a FLAC file of more than 24 bits");
      }
    } catch (IOException | RuntimeException e) {
      file.close();
      throw e;
    }
    samples = new float[info.getChannels()][0];
  }

  private FLACDecoder decoderAt(long offset) throws IOException {
    FLACDecoder fresh =
        FlacBits.newDecoder(
            new SequenceInputStream(new ByteArrayInputStream(header), file.stream(offset)));
    fresh.readMetadata();
    fresh.addFrameListener(
        new FrameListener() {
          @Override
          public void processError(String message) {
            checksumErrors += message.startsWith("CRC Error") ? 1 : 0;
            syncLosses += message.startsWith("FindSync") ? 1 : 0;
          }

          @Override
          public void processMetadata(Metadata metadata) {}

          @Override
          public void processFrame(org.jflac.frame.Frame frame) {}
        });
    return fresh;
  }

  /** Keeps the comments, and returns the offset of the first frame. */
  private long passMetadata() throws IOException {
    int block = ByteBuffer.wrap(header).getInt(4);
    if ((block & Integer.MAX_VALUE) != STREAMINFO_BYTES) {
      throw new NoDecoderException("a FLAC file with an irregular header");
    }
    long at = header.length;
    while (block >= 0) {
      block = file.read(at, 4).getInt();
      int length = block & 0xFF_FFFF;
      if ((block >> 24 & 0x7F) == VORBIS_COMMENT) {
        comments = file.text(at + 4, Math.min(length, MAX_COMMENT_BYTES));
      }
      at += 4 + length;
    }
    if (at > file.size()) {
      throw new EOFException();
    }
    return Tags.skip(file, at);
  }

  /** Decodes the whole file, which is the only way to find damage. */
  static SoundFile scan(BinaryFile file) throws IOException {
    try (FlacDecoder flac = new FlacDecoder(file, null)) {
      flac.decodeAndIndex();
      Scan scanned = new Scan(flac.index, flac.origin);
      SoundFile sound =
          SoundFile.of(
                  flac.info.getSampleRate(),
                  flac.info.getChannels(),
                  flac.frames,
                  flac.frames < flac.info.getTotalSamples(),
                  () -> new FlacDecoder(file, scanned))
              .withSpeakers(flac.speakers());
      if (flac.rateDiffers) {
        sound =
            sound.withWarning(
                "has blocks of another rate than its "
                    + sound.rate()
                    + " Hz, which play at the wrong speed");
      }
      if (flac.checksumErrors > 0) {
        sound =
            sound.withWarning(
                "is damaged in %d of its blocks, which are silent".formatted(flac.checksumErrors));
      }
      return flac.hasMoreSound()
          ? sound.withWarning(
              "goes on after the "
                  + SoundFile.seconds(flac.frames, sound.rate())
                  + " that its header declares, and only those are played")
          : sound;
    }
  }

  private void decodeAndIndex() throws IOException {
    long offset = index.offset(0);
    int counted = decoder.getBitInputStream().getTotalBytesRead();
    while (decode() >= 0) {
      // jFLAC counts bits in an int, which wraps.
      int total = decoder.getBitInputStream().getTotalBytesRead();
      offset += (total - counted) & (1 << 29) - 1;
      counted = total;
      if (index.wants(frames) && file.text(offset, 2).matches("\377[\370\371]")) {
        index.add(frames, offset);
      }
    }
  }

  @Override
  public long seek(long frame) throws IOException {
    int place = index.placeBefore(frame);
    decoder = decoderAt(index.offset(place));
    frames = index.frame(place);
    return frames;
  }

  private List<String> speakers() {
    Matcher mask = CHANNEL_MASK.matcher(comments);
    return mask.find()
        ? ChannelLayout.ofMask(Integer.parseInt(mask.group(1), 16), samples.length)
        : ChannelLayout.implied(samples.length);
  }

  /** Whether a frame or another FLAC file follows the last sample. */
  private boolean hasMoreSound() throws IOException {
    try {
      int next = decoder.isEOF() ? 0 : decoder.getBitInputStream().readRawUInt(32);
      return next >>> 17 == 0x7FFC || next == 0x664C_6143;
    } catch (EOFException end) {
      return false;
    }
  }

  @Override
  public int decode() throws IOException {
    org.jflac.frame.Frame frame =
        info.getTotalSamples() > 0 && frames >= info.getTotalSamples()
            ? null
            : decoder.readNextFrame();
    if (frame == null) {
      return -1;
    }
    if (frames == 0 && decoder.getBadFrames() == 0 && syncLosses == 0) {
      origin = frame.header.sampleNumber;
    }
    if (frame.header.sampleNumber != origin + frames) {
      throw SoundFile.damaged(frames, info.getSampleRate());
    } else if (frame.header.channels != samples.length) {
      throw new NoDecoderException("a FLAC file whose channels are not as its header says");
    }
    rateDiffers |= frame.header.sampleRate != info.getSampleRate();
    float scale = Math.scalb(1f, 1 - frame.header.bitsPerSample);
    for (int c = 0; c < samples.length; c++) {
      if (samples[c].length < frame.header.blockSize) {
        samples[c] = new float[frame.header.blockSize];
      }
      int[] decoded = decoder.getChannelData()[c].getOutput();
      for (int i = 0; i < frame.header.blockSize; i++) {
        samples[c][i] = decoded[i] * scale;
      }
    }
    frames += frame.header.blockSize;
    return frame.header.blockSize;
  }

  @Override
  public float[][] samples() {
    return samples;
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
