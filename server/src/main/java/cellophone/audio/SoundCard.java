package cellophone.audio;

import cellophone.api.Audio;
import cellophone.api.Names;
import cellophone.jack.JackDevice;
import cellophone.patch.AudioSettings;
import cellophone.stream.Pcm;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** A driver for sound cards. The messages of its exceptions tell the user why there is no sound. */
public interface SoundCard {
  /** An open output or input. Its methods may be called while another thread writes or reads. */
  interface Handle {
    /**
     * Makes lost connections again, where channels are routed. Says which are missing; null if
     * none.
     */
    default @Nullable String restoreRouting() {
      return null;
    }

    void close();
  }

  /** An open output, to which one thread writes. */
  interface Line extends Handle {
    String name();

    Pcm format();

    /**
     * May wait until that many bytes fit. Returns how many can then be written without blocking, or
     * 0 if that is unknown.
     */
    default int awaitRoom(int bytes) {
      return 0;
    }

    /** Writes interleaved frames, and blocks until they fit. Returns false if the card has gone. */
    boolean write(byte[] frames, int bytes);

    /** Roughly how many frames the card has played since it was opened. */
    long position();
  }

  /** An open input, which one thread reads. */
  interface Capture extends Handle {
    /** Blocks until the block is full. Returns false if the card has gone. */
    boolean read(Audio block);
  }

  /** The driver for that device name; null for {@code none}. */
  static @Nullable SoundCard forDevice(String device) {
    return Names.canonical(device).equals("none")
        ? null
        : JackDevice.isJack(device) ? new JackCard() : new JavaSound();
  }

  Line open(AudioSettings settings) throws IOException;

  /** Opens the first {@code channels} inputs of a card. */
  default Capture openInput(String device, int channels, AudioSettings settings)
      throws IOException {
    throw new IOException("'" + device + "' has no input");
  }
}
