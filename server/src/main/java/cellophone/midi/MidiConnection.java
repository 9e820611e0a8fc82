package cellophone.midi;

import cellophone.api.Names;
import cellophone.patch.ModulePlan;
import java.io.IOException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Connects one module, the patch's controls or its clock to a MIDI device whenever that is plugged
 * in.
 */
abstract class MidiConnection {
  private static final Logger LOG = LoggerFactory.getLogger(MidiConnection.class);

  private final String owner;
  private final String wanted;
  private @Nullable MidiLine line;
  private @Nullable String problem;
  private volatile boolean broken;

  MidiConnection(String owner, String wanted) {
    this.owner = owner;
    this.wanted = wanted;
  }

  static String deviceOf(ModulePlan module) {
    return String.valueOf(module.setting(MidiIn.DEVICE));
  }

  /** Null for an output. */
  MidiLine.@Nullable Listener listener() {
    return null;
  }

  void beforeOpening() {}

  /** An output sends what leaves its device at rest. */
  void beforeClosing() {}

  /** An input ends the notes that its device has left sounding. */
  void afterClosing() {}

  /** Sends the messages that are due. Returns the nanoseconds until the next one is. */
  long sendDue(long now) {
    return Long.MAX_VALUE;
  }

  void close() {
    release();
  }

  final @Nullable MidiLine line() {
    return line;
  }

  final long leadNanos() {
    return line == null ? 0 : line.leadNanos();
  }

  /** Has the next {@link #refresh} connect afresh, which ends the notes. Any thread may call it. */
  final void markBroken() {
    broken = true;
  }

  /** Disconnects until the next {@link #refresh}. */
  final void release() {
    if (line != null) {
      beforeClosing();
      line.close();
      afterClosing();
      line = null;
    }
    broken = false;
  }

  /** Disconnects from a device that has gone, and connects to one that has appeared. */
  final void refresh(MidiDevices devices) {
    if (broken || (line != null && !line.isCurrent())) {
      release();
    }
    if (line == null) {
      try {
        beforeOpening();
        line = devices.open(owner, wanted, listener());
        problem = null;
        LOG.info("'{}' is on the MIDI device '{}'", owner, line.name());
      } catch (IOException e) {
        if (problem == null) {
          LOG.warn("'{}' finds no free MIDI device '{}', and goes on looking", owner, wanted);
        }
        problem = "the MIDI device '%s' of '%s' is %s".formatted(wanted, owner, e.getMessage());
      }
    }
  }

  /** What is wrong as of the last refresh. A patch that names no device also plays without one. */
  final Optional<String> problem() {
    return Optional.ofNullable(problem)
        .filter(why -> !Names.canonical(wanted).equals(MidiIn.ANY_DEVICE));
  }
}
