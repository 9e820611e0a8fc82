package cellophone.synths;

import cellophone.api.Alarm;
import cellophone.dsp.ExactMath;
import cellophone.dsp.Resampler;
import cellophone.formats.sound.SoundFile;
import java.io.IOException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Reads a recording's frames in order, with looping. The start of the file and the start of the
 * loop come from memory. The rest comes through a ring buffer, which {@link #fill} keeps filled
 * from a background thread.
 */
final class RecordingReader implements Resampler.Source {
  private static final int CHUNK = 4096;

  private final SoundFile file;
  private final Recording.Excerpt head;
  private final Recording.Excerpt loopHead;
  private final long loopStart;
  private final long loopEnd;
  private final float[][] ring;
  private final Alarm alarm;

  // Only the audio thread uses these.
  private long position;
  private Recording.Excerpt excerpt;
  private int crossfade;
  private boolean loops;

  /** The length of the crossfade in progress; 0 if there is none. */
  private int activeCrossfade;

  // The ring holds the frames from `consumed` up to `decoded`. Each jump starts a new pass at
  // `passStart`, where its excerpt ends. The ring is valid only while `filledPass` equals `pass`.
  private volatile int pass;
  private volatile long passStart;
  private volatile long consumed;
  private volatile int filledPass = -1;
  private volatile long decoded;

  // Only the background thread uses these.
  private long ringStart;
  private SoundFile.@Nullable FrameReader cursor;

  RecordingReader(Recording recording, boolean followsPoints, Alarm alarm) {
    file = recording.file;
    head = recording.head();
    loopHead = followsPoints ? recording.loopHead() : head;
    loopStart = followsPoints ? file.loop().orElseThrow().start() : 0;
    loopEnd = followsPoints ? file.loop().orElseThrow().end() : file.frames();
    excerpt = head;
    this.alarm = alarm;
    ring = new float[file.channels()][ringFrames(recording)];
    consumed = head.end();
    passStart = head.end();
  }

  /** The ring's size: about four seconds in whole chunks, or 0 if the head is the whole file. */
  static int ringFrames(Recording recording) {
    return recording.file.frames() > recording.headFrames
        ? (4 * recording.file.rate() / CHUNK + 4) * CHUNK
        : 0;
  }

  void setLoop(boolean on, double seconds) {
    loops = on;
    crossfade = (int) Math.min(seconds * file.rate(), (loopEnd - loopStart) / 2.0);
  }

  void rewind() {
    jump(head, 0);
  }

  private void jump(Recording.Excerpt into, long to) {
    if (position > excerpt.end() || into.end() != excerpt.end()) {
      consumed = into.end();
      passStart = into.end();
      int next = pass + 1;
      pass = next;
    }
    excerpt = into;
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
      boolean returns = loops || activeCrossfade > 0;
      if (returns && (position == loopEnd || position == file.frames())) {
        jump(loopHead, loopStart + activeCrossfade);
        returns = loops;
      }
      // If looping is switched on beyond the loop's end, it begins at the end of the file.
      long left = (returns && position < loopEnd ? loopEnd : file.frames()) - position;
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
                      + loopHead.samples()[c][(int) (loopStart - loopHead.start()) + at]
                          * ExactMath.sinTurns(turn));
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
    boolean inHead = position < excerpt.end();
    if (maxFrames == 0 || (!inHead && filledPass != pass)) {
      return 0;
    }
    int from =
        (int) (inHead ? position - excerpt.start() : (position - excerpt.end()) % ring[0].length);
    int length =
        (int)
            Math.min(
                maxFrames,
                inHead
                    ? excerpt.end() - position
                    : Math.min(ring[0].length - from, decoded - position));
    for (int c = 0; c < into.length; c++) {
      System.arraycopy((inHead ? excerpt.samples() : ring)[c], from, into[c], offset, length);
    }
    position += length;
    consumed = Math.max(excerpt.end(), position);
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
        ringStart = passStart;
        decoded = ringStart;
        filledPass = wanted;
      }
      for (long at = decoded;
          at < file.frames() && at + CHUNK - consumed <= ring[0].length && pass == wanted;
          at += CHUNK) {
        open(at).read(ring, (int) ((at - ringStart) % ring[0].length), CHUNK);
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
      cursor.skip(at);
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
