package cellophone.synths;

import cellophone.api.Alarm;
import cellophone.dsp.ExactMath;
import cellophone.dsp.Resampler;
import cellophone.formats.sound.SoundFile;
import java.io.IOException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Reads a recording's frames in order, with looping. The head comes from memory. The rest comes
 * through a ring buffer, which {@link #fill} keeps filled from a background thread.
 */
final class RecordingReader implements Resampler.Source {
  private static final int CHUNK = 4096;

  private final SoundFile file;
  private final float[][] head;
  private final int headFrames;
  private final float[][] ring;
  private final Alarm alarm;

  // Only the audio thread uses these.
  private long position;
  private int crossfade;
  private boolean loops;

  /** The length of the crossfade in progress; 0 if there is none. */
  private int activeCrossfade;

  // The ring holds the frames from `consumed` up to `decoded`. Each rewind starts a new pass, and
  // the ring is valid only while `filledPass` equals `pass`.
  private volatile int pass;
  private volatile long consumed;
  private volatile int filledPass = -1;
  private volatile long decoded;

  // Only the background thread uses this.
  private SoundFile.@Nullable FrameReader cursor;

  RecordingReader(Recording recording, Alarm alarm) {
    file = recording.file;
    head = recording.head();
    headFrames = recording.headFrames;
    this.alarm = alarm;
    ring = new float[file.channels()][ringFrames(recording)];
    consumed = headFrames;
  }

  /** The ring's size: about four seconds in whole chunks, or 0 if the head is the whole file. */
  static int ringFrames(Recording recording) {
    return recording.file.frames() > recording.headFrames
        ? (4 * recording.file.rate() / CHUNK + 4) * CHUNK
        : 0;
  }

  void setLoop(boolean on, double seconds) {
    loops = on;
    crossfade = (int) Math.min(seconds * file.rate(), file.frames() / 2.0);
  }

  void rewind(int to) {
    if (position > headFrames) {
      consumed = headFrames;
      int next = pass + 1;
      pass = next;
    }
    position = to;
    activeCrossfade = 0;
  }

  /** Whether the ring is stale or below three quarters full, so that {@link #fill} should run. */
  boolean needsFill() {
    return ring[0].length > 0
        && (filledPass != pass
            || (decoded < file.frames() && decoded - consumed < ring[0].length * 3L / 4));
  }

  @Override
  public void read(float[][] into, int offset, int count) {
    for (int end = offset + count; offset < end; ) {
      if (position == file.frames() && (loops || activeCrossfade > 0)) {
        rewind(activeCrossfade);
      }
      long left = file.frames() - position;
      activeCrossfade =
          activeCrossfade == 0 && loops && left <= crossfade ? (int) left : activeCrossfade;
      int length =
          copy(
              into,
              offset,
              (int)
                  Math.min(end - offset, activeCrossfade == 0 && loops ? left - crossfade : left));
      if (length == 0) {
        for (float[] channel : into) {
          Arrays.fill(channel, offset, end, 0);
        }
        return;
      }
      for (int i = 0; activeCrossfade > 0 && i < length; i++) {
        int at = (int) (activeCrossfade - left + i);
        double turn = (at + 0.5) / activeCrossfade / 4;
        for (int c = 0; c < into.length; c++) {
          into[c][offset + i] =
              (float)
                  (into[c][offset + i] * ExactMath.sinTurns(0.25 - turn)
                      + head[c][at] * ExactMath.sinTurns(turn));
        }
      }
      offset += length;
    }
  }

  /**
   * Returns the number of frames copied, which is 0 at the end of the file or if decoding has
   * fallen behind.
   */
  private int copy(float[][] into, int offset, int maxFrames) {
    boolean inHead = position < headFrames;
    if (maxFrames == 0 || (!inHead && filledPass != pass)) {
      return 0;
    }
    int from = (int) (inHead ? position : (position - headFrames) % ring[0].length);
    int length =
        (int)
            Math.min(
                maxFrames,
                inHead ? headFrames - from : Math.min(ring[0].length - from, decoded - position));
    for (int c = 0; c < into.length; c++) {
      System.arraycopy((inHead ? head : ring)[c], from, into[c], offset, length);
    }
    position += length;
    consumed = Math.max(headFrames, position);
    return length;
  }

  /**
   * Decodes until the ring is full. After a failure, the next call resumes from the same position.
   */
  void fill() {
    try {
      int wanted = pass;
      if (filledPass != wanted) {
        close();
        decoded = headFrames;
        filledPass = wanted;
      }
      for (long at = decoded;
          at < file.frames() && at + CHUNK - consumed <= ring[0].length && pass == wanted;
          at += CHUNK) {
        open(at).read(ring, (int) ((at - headFrames) % ring[0].length), CHUNK);
        decoded = at + CHUNK;
      }
      alarm.clear();
    } catch (IOException | RuntimeException e) {
      close();
      alarm.raise("its file can no longer be read");
    }
  }

  private SoundFile.FrameReader open(long at) throws IOException {
    if (cursor == null) {
      cursor = new SoundFile.FrameReader(file.opener().open());
      float[][] skipped = new float[file.channels()][CHUNK];
      for (long left = at; left > 0; left -= CHUNK) {
        cursor.read(skipped, 0, (int) Math.min(CHUNK, left));
      }
    }
    return cursor;
  }

  void close() {
    SoundFile.FrameReader open = cursor;
    cursor = null;
    try {
      if (open != null) {
        open.close();
      }
    } catch (IOException e) {
      // Nothing is lost, since the file was only read.
    }
  }
}
