package cellophone.midi;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import cellophone.api.Names;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import javax.sound.midi.InvalidMidiDataException;
import javax.sound.midi.MidiDevice;
import javax.sound.midi.MidiMessage;
import javax.sound.midi.MidiSystem;
import javax.sound.midi.MidiUnavailableException;
import javax.sound.midi.Receiver;
import javax.sound.midi.Sequencer;
import javax.sound.midi.ShortMessage;
import javax.sound.midi.Synthesizer;
import javax.sound.midi.Transmitter;
import org.jspecify.annotations.Nullable;
import uk.co.xfactorylibrarians.coremidi4j.CoreMidiDeviceProvider;

/** The MIDI devices of Java Sound. They are found by name, since their order may change. */
final class JavaSoundMidi {
  private static final String ALSA_DEFAULT = "[default]";
  private static final String ALSA_HARDWARE = "[hw:";

  private static final String CORE_MIDI_PREFIX = "CoreMIDI4J - ";

  private List<MidiDevice> devices = List.of();

  /** Lines may share a device, so it is closed only when none uses it. */
  private final Set<MidiDevice> opened = new HashSet<>();

  private final Set<Line> lines = new HashSet<>();

  void scan() {
    devices = all();
  }

  /** As {@link MidiDevices#open}. */
  MidiLine open(String wanted, MidiLine.@Nullable Listener listener) throws IOException {
    MidiDevice device =
        find(wanted, listener != null).orElseThrow(() -> new IOException("missing"));
    try {
      opened.add(device);
      open(device);
      Line line = new Line(device, wanted, listener);
      lines.add(line);
      return line;
    } catch (MidiUnavailableException e) {
      throw new IOException("busy", e);
    }
  }

  void closeUnused() {
    Set<MidiDevice> used = lines.stream().map(line -> line.device).collect(toSet());
    opened.stream().filter(device -> !used.contains(device)).forEach(MidiDevice::close);
    opened.retainAll(used);
  }

  private final class Line implements MidiLine {
    private final MidiDevice device;
    private final String wanted;
    private @Nullable Transmitter transmitter;
    private @Nullable Receiver receiver;

    Line(MidiDevice device, String wanted, @Nullable Listener listener)
        throws MidiUnavailableException {
      this.device = device;
      this.wanted = wanted;
      if (listener == null) {
        receiver = device.getReceiver();
      } else {
        transmitter = device.getTransmitter();
        transmitter.setReceiver(receiverFor(listener));
      }
    }

    @Override
    public String name() {
      return JavaSoundMidi.name(device);
    }

    @Override
    public boolean isCurrent() {
      return find(wanted, transmitter != null).filter(device::equals).isPresent()
          && device.isOpen();
    }

    @Override
    public boolean send(int status, int first, int second, long heardAt) {
      try {
        requireNonNull(receiver).send(new ShortMessage(status, first, second), -1);
        return true;
      } catch (InvalidMidiDataException | IllegalStateException unplugged) {
        return false;
      }
    }

    @Override
    public void close() {
      lines.remove(this);
      if (transmitter != null) {
        transmitter.close();
      }
      if (receiver != null) {
        receiver.close();
      }
    }
  }

  private static Receiver receiverFor(MidiLine.Listener listener) {
    return new Receiver() {
      @Override
      public void send(MidiMessage message, long stamp) {
        if (message instanceof ShortMessage bytes) {
          listener.receive(
              bytes.getStatus(), bytes.getData1(), bytes.getData2(), System.nanoTime());
        }
      }

      @Override
      public void close() {}
    };
  }

  /** Leaves out Java's own sequencer and synthesiser, whose sound would bypass the limiter. */
  private static List<MidiDevice> all() {
    List<MidiDevice> devices = new ArrayList<>();
    // On macOS the JDK knows only the devices that were there at its start, so CoreMidi4J's replace
    // them. Elsewhere this is the JDK's own list.
    for (MidiDevice.Info info : CoreMidiDeviceProvider.getMidiDeviceInfo()) {
      try {
        MidiDevice device = MidiSystem.getMidiDevice(info);
        if (!(device instanceof Sequencer || device instanceof Synthesizer)) {
          devices.add(device);
        }
      } catch (MidiUnavailableException | IllegalArgumentException unplugged) {
        // It has gone since it was listed.
      }
    }
    return devices.stream().filter(device -> !isAlsaAlias(device, devices)).toList();
  }

  /**
   * ALSA lists the first card's port a second time, as its default. That entry vanishes while the
   * port is open, which would look like an unplugged device.
   */
  private static boolean isAlsaAlias(MidiDevice device, List<MidiDevice> all) {
    String name = device.getDeviceInfo().getName();
    return name.endsWith(ALSA_DEFAULT)
        && all.stream()
            .anyMatch(
                other ->
                    other
                        .getDeviceInfo()
                        .getName()
                        .startsWith(name.replace(ALSA_DEFAULT, ALSA_HARDWARE)));
  }

  /**
   * Java Sound opens a port by its position in the list, and opening another may have shifted that.
   * Asking for the device again brings the position up to date.
   */
  private static void open(MidiDevice device) throws MidiUnavailableException {
    try {
      MidiSystem.getMidiDevice(device.getDeviceInfo()).open();
    } catch (IllegalArgumentException unplugged) {
      throw new MidiUnavailableException("it has gone since it was listed");
    }
  }

  /** The name that the system gives it. */
  private static String name(MidiDevice device) {
    return device.getDeviceInfo().getName().replace(CORE_MIDI_PREFIX, "");
  }

  static List<String> describe() {
    return all().stream()
        .map(
            device ->
                "%s (%s): %s"
                    .formatted(
                        name(device),
                        device.getMaxTransmitters() != 0 ? "in" : "out",
                        device.getDeviceInfo().getDescription()))
        .toList();
  }

  /** The name of ALSA's default finds the port for which that stands. */
  Optional<MidiDevice> find(String name, boolean input) {
    return match(devices, name, input)
        .or(
            () ->
                match(devices, Names.canonical(name).replace(ALSA_DEFAULT, ALSA_HARDWARE), input));
  }

  private static Optional<MidiDevice> match(List<MidiDevice> devices, String name, boolean input) {
    return Names.device(
        name,
        devices.stream()
            .filter(device -> (input ? device.getMaxTransmitters() : device.getMaxReceivers()) != 0)
            .toList(),
        JavaSoundMidi::name,
        device -> device.getDeviceInfo().getDescription());
  }
}
