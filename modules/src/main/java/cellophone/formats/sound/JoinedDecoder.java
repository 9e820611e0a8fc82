package cellophone.formats.sound;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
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

  private final List<Part> parts;
  private final float[][] samples;
  private @Nullable FrameReader reader;

  /** The index of the part that the reader is in. */
  private int current = -1;

  private long left;

  private JoinedDecoder(List<Part> parts, int channels) {
    this.parts = parts;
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
  public long seek(long frame) throws IOException {
    int index = 0;
    long start = 0;
    while (index < parts.size() - 1 && start + parts.get(index).frames <= frame) {
      start += parts.get(index++).frames;
    }
    enter(index, Math.min(frame - start, parts.get(index).frames));
    return frame;
  }

  private void enter(int index, long frame) throws IOException {
    Part part = parts.get(index);
    if (reader == null || index != current) {
      close();
      reader = new FrameReader(part.opener.open());
    }
    current = index;
    reader.moveTo(part.delay + frame);
    left = part.frames - frame;
  }

  @Override
  public int decode() throws IOException {
    if (left == 0) {
      if (current + 1 == parts.size()) {
        return -1;
      }
      enter(current + 1, 0);
    }
    int count = (int) Math.min(CHUNK_FRAMES, left);
    requireNonNull(reader).read(samples, 0, count);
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
