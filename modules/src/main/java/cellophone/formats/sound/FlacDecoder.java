package cellophone.formats.sound;

import static java.util.Objects.requireNonNull;

import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import org.jflac.FLACDecoder;
import org.jflac.metadata.StreamInfo;

/** Decodes FLAC with jFLAC. */
final class FlacDecoder implements SoundDecoder {
  private final InputStream in;
  private final FLACDecoder decoder;
  private final StreamInfo info;
  private final float[][] samples;
  private long frames;

  private FlacDecoder(Path file, long start) throws IOException {
    in = BinaryFile.stream(file, start);
    try {
      decoder = new FLACDecoder(withoutTags(in));
      decoder.readMetadata();
      info = requireNonNull(decoder.getStreamInfo());
      SoundFile.checkFormat(info.getSampleRate(), info.getChannels());
      if (info.getBitsPerSample() > 24) {
        throw new IOException("it is a FLAC file of more than 24 bits; save it as WAV");
      }
    } catch (IOException | RuntimeException e) {
      in.close();
      throw e;
    }
    samples = new float[info.getChannels()][1 << 16];
  }

  /**
   * Drops all metadata but STREAMINFO, because jFLAC trusts the lengths inside the other blocks.
   */
  private static InputStream withoutTags(InputStream file) throws IOException {
    DataInputStream in = new DataInputStream(file);
    byte[] start = new byte[42];
    in.readFully(start);
    int header = ByteBuffer.wrap(start).getInt(4);
    if ((header & Integer.MAX_VALUE) != 34) {
      throw new IOException("its FLAC header is damaged");
    }
    while (header >= 0) {
      header = in.readInt();
      in.skipNBytes(header & 0xFF_FFFF);
    }
    start[4] = Byte.MIN_VALUE; // the flag of the last metadata block
    return new SequenceInputStream(new ByteArrayInputStream(start), in);
  }

  /** Decodes the whole file, which is the only way to find damage. */
  static SoundFile scan(Path file, long start) throws IOException {
    try (FlacDecoder flac = new FlacDecoder(file, start)) {
      while (flac.decode() >= 0) {
        // Decoding counts the frames.
      }
      return SoundFile.of(
          flac.info.getSampleRate(),
          flac.info.getChannels(),
          flac.frames,
          flac.frames < flac.info.getTotalSamples(),
          () -> new FlacDecoder(file, start));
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
    } else if (decoder.getBadFrames() > 0
        || !isNextInSequence(frame.header)
        || frame.header.channels != samples.length) {
      throw SoundFile.damaged(frames, info.getSampleRate());
    }
    float scale = Math.scalb(1f, 1 - info.getBitsPerSample());
    for (int c = 0; c < samples.length; c++) {
      int[] decoded = decoder.getChannelData()[c].getOutput();
      for (int i = 0; i < frame.header.blockSize; i++) {
        samples[c][i] = decoded[i] * scale;
      }
    }
    frames += frame.header.blockSize;
    return frame.header.blockSize;
  }

  private boolean isNextInSequence(org.jflac.frame.Header header) {
    return header.sampleNumber == frames
        || (long) header.frameNumber * info.getMaxBlockSize() == frames;
  }

  @Override
  public float[][] samples() {
    return samples;
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
