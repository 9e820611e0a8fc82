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

/** Lists the machine's MIDI devices and finds them by name, since their order may change. */
public final class MidiDevices {
  private MidiDevices() {}

  /** Leaves out Java's own sequencer and synthesiser, whose sound would bypass the limiter. */
  static List<MidiDevice> all() {
    List<MidiDevice> devices = new ArrayList<>();
    for (MidiDevice.Info info : MidiSystem.getMidiDeviceInfo()) {
      try {
        MidiDevice device = MidiSystem.getMidiDevice(info);
        if (!(device instanceof Sequencer || device instanceof Synthesizer)) {
          devices.add(device);
        }
      } catch (MidiUnavailableException | IllegalArgumentException unplugged) {
        // It has gone since it was listed.
      }
    }
    return devices;
  }

  /** One line for each device, for the {@code devices} command. */
  public static List<String> describe() {
    return all().stream()
        .map(
            device ->
                "%s (%s): %s"
                    .formatted(
                        device.getDeviceInfo().getName(),
                        device.getMaxTransmitters() != 0 ? "in" : "out",
                        device.getDeviceInfo().getDescription()))
        .toList();
  }

  static Optional<MidiDevice> find(List<MidiDevice> devices, String name, boolean input) {
    return Names.device(
        name,
        devices.stream()
            .filter(device -> (input ? device.getMaxTransmitters() : device.getMaxReceivers()) != 0)
            .toList(),
        device -> device.getDeviceInfo().getName(),
        device -> device.getDeviceInfo().getDescription());
  }
}
