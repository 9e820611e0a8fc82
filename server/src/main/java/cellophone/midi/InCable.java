package cellophone.midi;

import cellophone.control.BadMessage;
import cellophone.control.Desk;
import cellophone.control.Message;
import cellophone.engine.Health;
import cellophone.patch.ModulePlan;
import java.util.List;
import javax.sound.midi.MidiDevice;
import javax.sound.midi.MidiMessage;
import javax.sound.midi.MidiUnavailableException;
import javax.sound.midi.Receiver;
import javax.sound.midi.ShortMessage;
import javax.sound.midi.Transmitter;
import org.jspecify.annotations.Nullable;

/** Sends what a device plays to its {@code midi-in}. */
final class InCable extends Cable {
  private final Desk desk;
  private final Health health;
  private @Nullable Transmitter transmitter;

  InCable(ModulePlan module, Desk desk, Health health) {
    super(module, true);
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
          List.of(Message.of("/" + module.key() + "/" + MidiIn.MESSAGE, status, first, second)),
          Desk.NOW,
          (key, value) -> {});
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
