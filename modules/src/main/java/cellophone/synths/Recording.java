package cellophone.synths;

import cellophone.api.Type;
import cellophone.formats.LoadedFile;
import cellophone.formats.sound.SoundFile;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.jspecify.annotations.Nullable;

/**
 * A sound file whose start (its <em>head</em>) is kept in memory, shared by all voices that play
 * it.
 */
final class Recording {
  /** Frames of the file that are in memory, as {@code [channel][frame - start]}. */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  record Excerpt(long start, float[][] samples) {
    long end() {
      return start + samples[0].length;
    }
  }

  /** A file of up to this many samples is kept whole. */
  private static final int WHOLE_SAMPLES = 1 << 21;

  /** The head of a longer file covers a crossfade plus the time to open the file again. */
  private static final int HEAD_SECONDS = 6;

  static final Type<LoadedFile<Recording>> TYPE =
      LoadedFile.type(
          "a " + SoundFile.FORMATS + " file", file -> new Recording(SoundFile.read(file)));

  final SoundFile file;
  final int headFrames;
  private @Nullable Excerpt head;
  private @Nullable Excerpt loopHead;

  Recording(SoundFile file) {
    this.file = file;
    headFrames =
        (int)
            Math.min(
                file.frames(),
                Math.max(WHOLE_SAMPLES / file.channels(), HEAD_SECONDS * file.rate()));
  }

  /** The frames that are kept in memory. */
  long residentFrames(boolean followsPoints) {
    return (long) headFrames + (followsPoints ? loopHeadFrames() : 0);
  }

  /** A loop that reaches beyond the head needs a head of its own. */
  private int loopHeadFrames() {
    return file.loop()
        .filter(loop -> loop.start() > 0 && loop.end() > headFrames)
        .map(loop -> (int) Math.min(headFrames, file.frames() - loop.start()))
        .orElse(0);
  }

  synchronized Excerpt head() {
    head = head == null ? read(0, headFrames) : head;
    return head;
  }

  /** The excerpt that holds the start of the file's loop. */
  synchronized Excerpt loopHead() {
    if (loopHead == null) {
      loopHead =
          loopHeadFrames() == 0
              ? head()
              : read(file.loop().orElseThrow().start(), loopHeadFrames());
    }
    return loopHead;
  }

  private Excerpt read(long start, int frames) {
    try {
      return new Excerpt(start, file.framesFrom(start, frames));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
