package cellophone.midi;

import cellophone.control.Aliases;
import cellophone.control.BadMessage;
import cellophone.control.Controller;
import cellophone.control.Message;
import cellophone.engine.Health;
import cellophone.patch.ModulePlan;
import java.util.stream.Stream;
import javax.sound.midi.MidiDevice;
import javax.sound.midi.MidiMessage;
import javax.sound.midi.MidiUnavailableException;
import javax.sound.midi.Receiver;
import javax.sound.midi.ShortMessage;
import javax.sound.midi.Transmitter;
import org.jspecify.annotations.Nullable;

/** Sends what a device plays to its {@code midi-in}, or to the patch's controls. */
final class MidiInConnection extends MidiConnection {
  /** What a MIDI message becomes; null for nothing. */
  @FunctionalInterface
  private interface Translation {
    @Nullable Message of(int status, int first, int second);
  }

  private final Translation translation;
  private final Controller controller;
  private final Health health;
  private @Nullable Transmitter transmitter;

  static MidiInConnection ofModule(ModulePlan module, Controller controller, Health health) {
    return new MidiInConnection(
        module.name(),
        deviceOf(module),
        (status, first, second) ->
            Message.of(module.path().parameter(MidiIn.MESSAGE).address(), status, first, second),
        controller,
        health);
  }

  static MidiInConnection ofControllers(String device, Controller controller, Health health) {
    return new MidiInConnection(
        "controls",
        device,
        (status, first, second) ->
            (status & 0xF0) == ShortMessage.CONTROL_CHANGE
                ? Message.of(Aliases.CONTROLLER, device, status % 16 + 1, first, second)
                : null,
        controller,
        health);
  }

  private MidiInConnection(
      String owner, String device, Translation translation, Controller controller, Health health) {
    super(owner, device, true);
    this.translation = translation;
    this.controller = controller;
    this.health = health;
  }

  @Override
  void connect(MidiDevice open) throws MidiUnavailableException {
    transmitter = open.getTransmitter();
    transmitter.setReceiver(
        new Receiver() {
          @Override
          public void send(MidiMessage message, long stamp) {
            // Clocks and active sensing would only fill the journal.
            if (message instanceof ShortMessage bytes
                && bytes.getStatus() < ShortMessage.MIDI_TIME_CODE) {
              forward(bytes.getStatus(), bytes.getData1(), bytes.getData2());
            }
          }

          @Override
          public void close() {}
        });
  }

  private void forward(int status, int first, int second) {
    try {
      controller.handle(
          Stream.ofNullable(translation.of(status, first, second)).toList(),
          Controller.NOW,
          Controller::tellNobody);
    } catch (BadMessage e) {
      health.refused.incrementAndGet();
    }
  }

  @Override
  void disconnect() {
    if (transmitter != null) {
      transmitter.close();
      transmitter = null;
      forward(ShortMessage.SYSTEM_RESET, 0, 0);
    }
  }
}
