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
  /** A file of up to this many samples is kept whole. */
  private static final int WHOLE_SAMPLES = 1 << 21;

  /** The head of a longer file covers a crossfade plus the time to open the file again. */
  private static final int HEAD_SECONDS = 6;

  static final Type<LoadedFile<Recording>> TYPE =
      LoadedFile.type(
          "a " + SoundFile.FORMATS + " file", file -> new Recording(SoundFile.read(file)));

  final SoundFile file;
  final int headFrames;
  private float @Nullable [][] head;

  Recording(SoundFile file) {
    this.file = file;
    headFrames =
        (int)
            Math.min(
                file.frames(),
                Math.max(WHOLE_SAMPLES / file.channels(), HEAD_SECONDS * file.rate()));
  }

  synchronized float[][] head() {
    try {
      head = head == null ? file.firstFrames(headFrames) : head;
      return head;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
