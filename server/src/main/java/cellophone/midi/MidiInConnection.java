package cellophone.midi;

import cellophone.control.Aliases;
import cellophone.control.BadMessage;
import cellophone.control.Controller;
import cellophone.control.Message;
import cellophone.engine.Health;
import cellophone.patch.ModulePlan;
import cellophone.support.SupervisedThread;
import java.util.stream.Stream;
import javax.sound.midi.ShortMessage;
import org.jspecify.annotations.Nullable;

/** Turns a device's messages into commands for a {@code midi-in} or for the patch's controls. */
final class MidiInConnection extends InputConnection {
  /** Turns a MIDI message into an OSC message; null ignores it. */
  @FunctionalInterface
  private interface Translation {
    @Nullable Message of(int status, int first, int second);
  }

  private final Translation translation;
  private final Controller controller;
  private final Health health;

  static MidiInConnection ofModule(
      ModulePlan module, Controller controller, Health health, SupervisedThread midiThread) {
    return new MidiInConnection(
        module.name(),
        deviceOf(module),
        (status, first, second) ->
            Message.of(module.path().parameter(MidiIn.MESSAGE).address(), status, first, second),
        controller,
        health,
        midiThread);
  }

  static MidiInConnection ofControls(
      String device, Controller controller, Health health, SupervisedThread midiThread) {
    return new MidiInConnection(
        "controls",
        device,
        (status, first, second) ->
            (status & 0xF0) == ShortMessage.CONTROL_CHANGE
                ? Message.of(Aliases.CONTROLLER, device, status % 16 + 1, first, second)
                : null,
        controller,
        health,
        midiThread);
  }

  private MidiInConnection(
      String owner,
      String device,
      Translation translation,
      Controller controller,
      Health health,
      SupervisedThread midiThread) {
    super(owner, device, midiThread);
    this.translation = translation;
    this.controller = controller;
    this.health = health;
  }

  @Override
  void take(int status, int first, int second, long heardAt) {
    // MIDI clock and active sensing would only fill the journal.
    if (status < ShortMessage.MIDI_TIME_CODE) {
      forward(status, first, second);
    }
  }

  private void forward(int status, int first, int second) {
    try {
      controller.handle(
          Stream.ofNullable(translation.of(status, first, second)).toList(), Controller.NOW);
    } catch (BadMessage e) {
      health.refused.incrementAndGet();
    }
  }

  @Override
  void afterClosing() {
    forward(ShortMessage.SYSTEM_RESET, 0, 0);
  }
}
