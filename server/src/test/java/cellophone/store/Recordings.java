package cellophone.store;

import cellophone.testing.LivePiece;
import cellophone.testing.Sound;
import java.nio.file.Path;
import java.util.function.Predicate;

/** Listens to a live piece through the file that it is recording. */
final class Recordings {
  private Recordings() {}

  /** Waits until the last quarter of a second passes the test, and returns it. */
  static Sound await(Path file, Predicate<Sound> test) {
    return LivePiece.soon()
        .ignoreExceptions()
        .until(
            () -> {
              Sound all = Sound.read(file, 0);
              return all.cut(all.seconds() - 0.26, all.seconds() - 0.01);
            },
            test);
  }

  /** Waits for a tone of that frequency whose level has settled, and returns that level in dB. */
  static double awaitTone(Path file, double hertz) {
    return await(
            file,
            sound ->
                sound.level() > -70
                    && Math.abs(sound.cut(0, 0.12).strongest(50, 1000) - hertz) < 3
                    && Math.abs(sound.cut(0, 0.12).level() - sound.cut(0.12, 0.24).level()) < 0.2)
        .level();
  }
}
