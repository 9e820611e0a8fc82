package cellophone.synths;

import cellophone.api.Alarm;
import cellophone.dsp.ExactMath;
import cellophone.dsp.Resampler;
import cellophone.formats.sound.SoundFile;
import java.io.IOException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Gives a recording's frames in order, round and round. What follows its head comes through a ring,
 * which {@link #fill} keeps ahead on another thread.
 */
final class RecordingReader implements Resampler.Source {
  private static final int CHUNK = 4096;

  private final SoundFile file;
  private final float[][] head;
  private final int headFrames;
  private final float[][] ring;
  private final Alarm alarm;

  // For the audio thread.
  private long position;
  private int crossfade;
  private boolean loops;

  /** The length of the crossfade that is under way. */
  private int fading;

  // The ring holds the frames from `taken` up to `decoded`, of the pass that `filledPass` names.
  private volatile int pass;
  private volatile long taken;
  private volatile int filledPass = -1;
  private volatile long decoded;

  // For the thread that fills.
  private SoundFile.@Nullable FrameReader cursor;

  RecordingReader(Recording recording, Alarm alarm) {
    file = recording.file;
    head = recording.head();
    headFrames = recording.headFrames;
    this.alarm = alarm;
    ring = new float[file.channels()][ringFrames(recording)];
    taken = headFrames;
  }

  /** Four seconds or so, in whole chunks. */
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
      taken = headFrames;
      int next = pass + 1;
      pass = next;
    }
    position = to;
    fading = 0;
  }

  /** Whether {@link #fill} has much to do. */
  boolean needsFill() {
    return ring[0].length > 0
        && (filledPass != pass
            || (decoded < file.frames() && decoded - taken < ring[0].length * 3L / 4));
  }

  @Override
  public void read(float[][] into, int offset, int count) {
    for (int end = offset + count; offset < end; ) {
      if (position == file.frames() && (loops || fading > 0)) {
        rewind(fading);
      }
      long left = file.frames() - position;
      fading = fading == 0 && loops && left <= crossfade ? (int) left : fading;
      int length =
          copy(
              into,
              offset,
              (int) Math.min(end - offset, fading == 0 && loops ? left - crossfade : left));
      if (length == 0) {
        for (float[] channel : into) {
          Arrays.fill(channel, offset, end, 0);
        }
        return;
      }
      for (int i = 0; fading > 0 && i < length; i++) {
        int at = (int) (fading - left + i);
        double turn = (at + 0.5) / fading / 4;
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

  /** Returns how many there were. With none it is over, or the disk is late and it waits. */
  private int copy(float[][] into, int offset, int most) {
    boolean inHead = position < headFrames;
    if (most == 0 || (!inHead && filledPass != pass)) {
      return 0;
    }
    int from = (int) (inHead ? position : (position - headFrames) % ring[0].length);
    int length =
        (int)
            Math.min(
                most,
                inHead ? headFrames - from : Math.min(ring[0].length - from, decoded - position));
    for (int c = 0; c < into.length; c++) {
      System.arraycopy((inHead ? head : ring)[c], from, into[c], offset, length);
    }
    position += length;
    taken = Math.max(headFrames, position);
    return length;
  }

  /** Decodes as far as there is room. After a failure, it goes on from the same place next time. */
  void fill() {
    try {
      int wanted = pass;
      if (filledPass != wanted) {
        close();
        decoded = headFrames;
        filledPass = wanted;
      }
      for (long at = decoded;
          at < file.frames() && at + CHUNK - taken <= ring[0].length && pass == wanted;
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
      float[][] passed = new float[file.channels()][CHUNK];
      for (long left = at; left > 0; left -= CHUNK) {
        cursor.read(passed, 0, (int) Math.min(CHUNK, left));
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
      // It was only read.
    }
  }
}
