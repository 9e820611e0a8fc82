package cellophone.midi;

import cellophone.patch.ModulePlan;
import java.util.List;
import javax.sound.midi.MidiDevice;
import javax.sound.midi.MidiUnavailableException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Joins one module to its device, whenever that is there. */
abstract class MidiConnection {
  private static final Logger LOG = LoggerFactory.getLogger(MidiConnection.class);

  private final String owner;
  private final String wanted;
  private final boolean input;
  private @Nullable MidiDevice device;
  private boolean warned;

  MidiConnection(String owner, String wanted, boolean input) {
    this.owner = owner;
    this.wanted = wanted;
    this.input = input;
  }

  static String deviceOf(ModulePlan module) {
    return String.valueOf(module.setting(MidiIn.DEVICE));
  }

  abstract void connect(MidiDevice open) throws MidiUnavailableException;

  /** Ends its notes, and lets go of the device. */
  abstract void disconnect();

  /** Does what is due, and returns the nanoseconds until more may be. */
  long sendDue(long now) {
    return Long.MAX_VALUE;
  }

  void close() {
    disconnect();
  }

  final @Nullable MidiDevice device() {
    return device;
  }

  /** Follows the devices as they come and go. */
  final void refresh(List<MidiDevice> devices) {
    MidiDevice found = MidiDevices.find(devices, wanted, input).orElse(null);
    if (device != null && !(device.equals(found) && device.isOpen())) {
      disconnect();
      device = null;
    }
    try {
      if (device == null && found != null) {
        found.open();
        connect(found);
        device = found;
        LOG.info("'{}' is on the MIDI device '{}'", owner, found.getDeviceInfo().getName());
      }
    } catch (MidiUnavailableException busy) {
      // It is tried again at the next look.
    }
    if (device == null && !warned) {
      LOG.warn("'{}' finds no free MIDI device '{}', and goes on looking", owner, wanted);
    }
    warned = device == null;
  }
}
