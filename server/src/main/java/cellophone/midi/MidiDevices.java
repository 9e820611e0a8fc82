package cellophone.midi;

import cellophone.api.Names;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import javax.sound.midi.MidiDevice;
import javax.sound.midi.MidiSystem;
import javax.sound.midi.MidiUnavailableException;
import javax.sound.midi.Sequencer;
import javax.sound.midi.Synthesizer;
import uk.co.xfactorylibrarians.coremidi4j.CoreMidiDeviceProvider;

/** Lists the machine's MIDI devices and finds them by name, since their order may change. */
public final class MidiDevices {
  private static final String ALSA_DEFAULT = "[default]";
  private static final String ALSA_HARDWARE = "[hw:";

  private static final String CORE_MIDI_PREFIX = "CoreMIDI4J - ";

  private MidiDevices() {}

  /** Leaves out Java's own sequencer and synthesiser, whose sound would bypass the limiter. */
  static List<MidiDevice> all() {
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
  static void open(MidiDevice device) throws MidiUnavailableException {
    try {
      MidiSystem.getMidiDevice(device.getDeviceInfo()).open();
    } catch (IllegalArgumentException unplugged) {
      throw new MidiUnavailableException("it has gone since it was listed");
    }
  }

  /** The name that the system gives it. */
  static String name(MidiDevice device) {
    return device.getDeviceInfo().getName().replace(CORE_MIDI_PREFIX, "");
  }

  /** One line for each device, for the {@code devices} command. */
  public static List<String> describe() {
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
  static Optional<MidiDevice> find(List<MidiDevice> devices, String name, boolean input) {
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
        MidiDevices::name,
        device -> device.getDeviceInfo().getDescription());
  }
}
