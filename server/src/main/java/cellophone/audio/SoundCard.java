package cellophone.audio;

import cellophone.api.Audio;
import cellophone.api.Names;
import cellophone.patch.AudioSettings;
import cellophone.stream.Pcm;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** A way to reach a sound card. Its failures say, for the user, why there is no sound. */
public interface SoundCard {
  /** An open card. One thread writes to it; another may close it. */
  interface Line {
    String name();

    Pcm format();

    /**
     * May wait until so many bytes fit, and returns how many can then be written at once; 0 if it
     * cannot tell.
     */
    default int awaitRoom(int bytes) {
      return 0;
    }

    /** Waits until there is room. Returns false if the card has gone. */
    boolean write(byte[] frames, int bytes);

    /** About how many frames it has played since it was opened. */
    long position();

    void close();
  }

  /** An open input. One thread reads it; another may close it. */
  interface Capture {
    /** Waits until it has filled the block. Returns false if the card has gone. */
    boolean read(Audio block);

    void close();
  }

  /** The way to the card of that name; null for {@code none}. */
  static @Nullable SoundCard forDevice(String device) {
    String name = Names.canonical(device);
    return name.equals("none")
        ? null
        : name.matches("jack(:.*)?") ? new JackCard() : new JavaSound();
  }

  Line open(AudioSettings settings) throws IOException;

  /** The first so many channels of a card's input. */
  default Capture openInput(String device, int channels, AudioSettings settings)
      throws IOException {
    throw new IOException("'" + device + "' has no input");
  }
}
