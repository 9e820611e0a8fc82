package cellophone.formats.sound;

import java.util.Arrays;

/**
 * Places in a compressed stream at which decoding can begin. A scan fills it; then it is only read.
 */
final class SeekIndex {
  /** Past this many places every other one is dropped, so that a file of any length takes 2 MB. */
  private static final int MAX_PLACES = 1 << 17;

  private long[] frames = new long[16];
  private long[] offsets = new long[16];
  private int size = 1;
  private long spacing = 4096;

  /** The first place is frame 0, at that offset in bytes. */
  SeekIndex(long start) {
    offsets[0] = start;
  }

  /** Whether a place at that frame would be far enough from the last to be kept. */
  boolean wants(long frame) {
    return frame - frames[size - 1] >= spacing;
  }

  void add(long frame, long offset) {
    if (!wants(frame)) {
      return;
    }
    if (size == MAX_PLACES) {
      size /= 2;
      spacing *= 2;
      for (int i = 0; i < size; i++) {
        frames[i] = frames[2 * i];
        offsets[i] = offsets[2 * i];
      }
    } else if (size == frames.length) {
      frames = Arrays.copyOf(frames, 2 * size);
      offsets = Arrays.copyOf(offsets, 2 * size);
    }
    frames[size] = frame;
    offsets[size++] = offset;
  }

  /** The last place that is not after the frame. */
  int placeBefore(long frame) {
    int found = Arrays.binarySearch(frames, 0, size, frame);
    return found >= 0 ? found : Math.max(0, -found - 2);
  }

  long frame(int place) {
    return frames[place];
  }

  long offset(int place) {
    return offsets[place];
  }
}
