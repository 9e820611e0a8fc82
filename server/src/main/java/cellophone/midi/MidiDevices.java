package cellophone.midi;

import cellophone.jack.JackDevice;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The machine's MIDI devices: those of Java Sound, and the MIDI ports of JACK. */
public final class MidiDevices implements AutoCloseable {
  private final JavaSoundMidi javaSound = new JavaSoundMidi();
  private final JackMidiClient jackIn;
  private final JackMidiClient jackOut;

  /** Only one thread may use it, which {@code wake} wakes when there is something to deliver. */
  MidiDevices(Runnable wake) {
    jackIn = new JackMidiClient(false, wake);
    jackOut = new JackMidiClient(true, wake);
  }

  /** One line for each device, for the {@code devices} command. */
  public static List<String> describe() {
    return Stream.concat(JavaSoundMidi.describe().stream(), JackMidiClient.describe().stream())
        .toList();
  }

  /** Finds what has come and gone, and restores JACK's connections. */
  void scan() {
    javaSound.scan();
    jackIn.scan();
    jackOut.scan();
  }

  /**
   * Opens an input for the listener, or without one an output.
   *
   * @param owner names our own port in JACK
   * @throws IOException with the words that follow "the device is"
   */
  MidiLine open(String owner, String wanted, MidiLine.@Nullable Listener listener)
      throws IOException {
    return JackDevice.isJack(wanted) && javaSound.find(wanted, listener != null).isEmpty()
        ? (listener == null ? jackOut : jackIn).open(owner, wanted, listener)
        : javaSound.open(wanted, listener);
  }

  /** Gives the listeners what has come from JACK, whose thread must not wait for them. */
  void deliver() {
    jackIn.deliver();
  }

  /** Closes what no line uses. Until then a line that is opened again finds it as it was. */
  void closeUnused() {
    javaSound.closeUnused();
    jackIn.closeUnused();
    jackOut.closeUnused();
  }

  @Override
  public void close() {
    closeUnused();
    jackIn.close();
    jackOut.close();
  }
}
