package cellophone.midi;

import cellophone.control.Aliases;
import cellophone.control.BadMessage;
import cellophone.control.Desk;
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
final class InCable extends Cable {
  /** What a MIDI message becomes; null for nothing. */
  @FunctionalInterface
  private interface Translation {
    @Nullable Message of(int status, int first, int second);
  }

  private final Translation translation;
  private final Desk desk;
  private final Health health;
  private @Nullable Transmitter transmitter;

  static InCable ofKeys(ModulePlan module, Desk desk, Health health) {
    return new InCable(
        module.name(),
        deviceOf(module),
        (status, first, second) ->
            Message.of("/" + module.key() + "/" + MidiIn.MESSAGE, status, first, second),
        desk,
        health);
  }

  static InCable ofControllers(String device, Desk desk, Health health) {
    return new InCable(
        "controls",
        device,
        (status, first, second) ->
            (status & 0xF0) == ShortMessage.CONTROL_CHANGE
                ? Message.of(Aliases.CONTROLLER, device, status % 16 + 1, first, second)
                : null,
        desk,
        health);
  }

  private InCable(String owner, String device, Translation translation, Desk desk, Health health) {
    super(owner, device, true);
    this.translation = translation;
    this.desk = desk;
    this.health = health;
  }

  @Override
  void plug(MidiDevice open) throws MidiUnavailableException {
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
      desk.handle(
          Stream.ofNullable(translation.of(status, first, second)).toList(),
          Desk.NOW,
          Desk::tellNobody);
    } catch (BadMessage e) {
      health.refused.incrementAndGet();
    }
  }

  @Override
  void unplug() {
    if (transmitter != null) {
      transmitter.close();
      transmitter = null;
      forward(ShortMessage.SYSTEM_RESET, 0, 0);
    }
  }
}
