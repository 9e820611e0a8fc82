package cellophone.formats.sound;

import java.io.IOException;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Plays the parts of a file one after another, each without its encoder's delay and padding. */
final class JoinedDecoder implements SoundDecoder {
  /**
   * One encoded stream.
   *
   * @param delay the frames to drop from its start
   * @param frames the frames to play after those
   */
  record Part(SoundFile.Opener opener, long delay, long frames) {}

  private static final int CHUNK_FRAMES = 4096;

  private final Iterator<Part> parts;
  private final float[][] samples;
  private SoundFile.@Nullable FrameReader reader;
  private long left;

  private JoinedDecoder(List<Part> parts, int channels) {
    this.parts = parts.iterator();
    samples = new float[channels][CHUNK_FRAMES];
  }

  static SoundFile describe(int rate, int channels, List<Part> parts, boolean cutOff) {
    List<Part> audible = parts.stream().filter(part -> part.frames > 0).toList();
    return SoundFile.of(
        rate,
        channels,
        audible.stream().mapToLong(Part::frames).sum(),
        cutOff,
        () -> new JoinedDecoder(audible, channels));
  }

  @Override
  public int decode() throws IOException {
    if (reader == null || left == 0) {
      close();
      if (!parts.hasNext()) {
        return -1;
      }
      Part part = parts.next();
      reader = new SoundFile.FrameReader(part.opener.open());
      reader.skip(part.delay);
      left = part.frames;
    }
    int count = (int) Math.min(CHUNK_FRAMES, left);
    reader.read(samples, 0, count);
    left -= count;
    return count;
  }

  @Override
  public float[][] samples() {
    return samples;
  }

  @Override
  public void close() throws IOException {
    if (reader != null) {
      reader.close();
      reader = null;
    }
  }
}
