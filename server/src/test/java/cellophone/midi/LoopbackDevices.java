package cellophone.midi;

import cellophone.testing.LivePiece;
import java.lang.reflect.Proxy;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import javax.sound.midi.InvalidMidiDataException;
import javax.sound.midi.MidiDevice;
import javax.sound.midi.MidiMessage;
import javax.sound.midi.Receiver;
import javax.sound.midi.ShortMessage;
import javax.sound.midi.Transmitter;
import javax.sound.midi.spi.MidiDeviceProvider;

/** One MIDI device, which Java Sound finds as it would a real one. It is named as on macOS. */
public final class LoopbackDevices extends MidiDeviceProvider {
  /** The messages that the device was sent, in hexadecimal. */
  public static final List<String> SENT = new CopyOnWriteArrayList<>();

  public static final AtomicBoolean PLUGGED = new AtomicBoolean(true);
  static final AtomicReference<Receiver> LISTENER = new AtomicReference<>();

  private static final MidiDevice.Info INFO =
      new MidiDevice.Info("CoreMIDI4J - Test Keys", "", "For a test", "1") {};

  private static final class Port implements Receiver, Transmitter {
    private Receiver own;

    @Override
    public void send(MidiMessage message, long stamp) {
      SENT.add(HexFormat.of().formatHex(message.getMessage()));
    }

    @Override
    public void setReceiver(Receiver receiver) {
      own = receiver;
      LISTENER.set(receiver);
    }

    @Override
    public Receiver getReceiver() {
      return LISTENER.get();
    }

    @Override
    public void close() {
      LISTENER.compareAndSet(own, null);
    }
  }

  private static final MidiDevice DEVICE =
      (MidiDevice)
          Proxy.newProxyInstance(
              MidiDevice.class.getClassLoader(),
              new Class<?>[] {MidiDevice.class},
              (self, method, arguments) ->
                  switch (method.getName()) {
                    case "getDeviceInfo" -> INFO;
                    case "getReceiver", "getTransmitter" -> new Port();
                    case "isOpen" -> true;
                    case "equals" -> arguments[0] != null;
                    case "open", "close" -> null;
                    default -> -1;
                  });

  /** Made by the service loader. */
  public LoopbackDevices() {}

  public static void play(int status, int first, int second) throws InvalidMidiDataException {
    LivePiece.soon().until(() -> LISTENER.get() != null);
    LISTENER.get().send(new ShortMessage(status, first, second), -1);
  }

  @Override
  public MidiDevice.Info[] getDeviceInfo() {
    return PLUGGED.get() ? new MidiDevice.Info[] {INFO} : new MidiDevice.Info[0];
  }

  @Override
  public MidiDevice getDevice(MidiDevice.Info info) {
    return DEVICE;
  }
}
