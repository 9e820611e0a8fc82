package cellophone.audio;

import cellophone.engine.Pcm;
import cellophone.patch.AudioSettings;
import java.io.IOException;

/** A way to reach a sound card. */
@FunctionalInterface
public interface SoundCard {
  /** An open card. One thread writes to it; another may close it. */
  interface Line {
    String name();

    Pcm format();

    /** Waits until there is room. Returns false if the card has gone. */
    boolean write(byte[] frames, int bytes);

    /** About how many frames it has played since it was opened. */
    long position();

    void close();
  }

  /** Its failure says, for the user, why there is no sound. */
  Line open(AudioSettings settings) throws IOException;
}
