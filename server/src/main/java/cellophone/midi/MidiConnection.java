package cellophone.midi;

import cellophone.api.Names;
import cellophone.patch.ModulePlan;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import javax.sound.midi.MidiDevice;
import javax.sound.midi.MidiUnavailableException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Connects one module, or the patch's controls, to a MIDI device whenever that is plugged in. */
abstract class MidiConnection {
  private static final Logger LOG = LoggerFactory.getLogger(MidiConnection.class);

  private final String owner;
  private final String wanted;
  private final boolean input;
  private @Nullable MidiDevice device;
  private @Nullable String problem;
  private volatile boolean broken;

  MidiConnection(String owner, String wanted, boolean input) {
    this.owner = owner;
    this.wanted = wanted;
    this.input = input;
  }

  static String deviceOf(ModulePlan module) {
    return String.valueOf(module.setting(MidiIn.DEVICE));
  }

  abstract void connect(MidiDevice open) throws MidiUnavailableException;

  /** Ends the notes that are sounding, and stops using the device. */
  abstract void disconnect();

  /** Sends the messages that are due. Returns the nanoseconds until the next one is. */
  long sendDue(long now) {
    return Long.MAX_VALUE;
  }

  void close() {
    disconnect();
  }

  final @Nullable MidiDevice device() {
    return device;
  }

  /** Has the next {@link #refresh} connect afresh, which ends the notes. Any thread may call it. */
  final void markBroken() {
    broken = true;
  }

  /** Disconnects until the next {@link #refresh}. */
  final void release() {
    disconnect();
    device = null;
    broken = false;
  }

  /**
   * Disconnects from a device that has gone, and connects to one that has appeared.
   *
   * @param opened gains the device that this opens, which the caller must close
   */
  final void refresh(List<MidiDevice> devices, Set<MidiDevice> opened) {
    MidiDevice found = MidiDevices.find(devices, wanted, input).orElse(null);
    if (broken || (device != null && !(device.equals(found) && device.isOpen()))) {
      release();
    }
    try {
      if (device == null && found != null) {
        opened.add(found);
        MidiDevices.open(found);
        connect(found);
        device = found;
        LOG.info("'{}' is on the MIDI device '{}'", owner, MidiDevices.name(found));
      }
    } catch (MidiUnavailableException busy) {
      // The next scan tries again.
    }
    if (device == null && problem == null) {
      LOG.warn("'{}' finds no free MIDI device '{}', and goes on looking", owner, wanted);
    }
    problem =
        device != null
            ? null
            : "the MIDI device '%s' of '%s' is %s"
                .formatted(wanted, owner, found == null ? "missing" : "busy");
  }

  /** What is wrong as of the last refresh. A patch that names no device also plays without one. */
  final Optional<String> problem() {
    return Optional.ofNullable(problem)
        .filter(why -> !Names.canonical(wanted).equals(MidiIn.ANY_DEVICE));
  }
}
