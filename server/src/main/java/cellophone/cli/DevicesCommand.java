package cellophone.cli;

import cellophone.audio.JavaSound;
import cellophone.midi.MidiDevices;
import cellophone.patch.Printable;
import java.util.List;
import picocli.CommandLine.Command;

@Command(name = "devices", description = "Lists the sound cards and the MIDI devices.")
final class DevicesCommand extends Subcommand {
  @Override
  public Integer call() {
    List<JavaSound.Device> cards = JavaSound.devices();
    out().println(cards.isEmpty() ? "There is no sound card." : "Sound cards:");
    for (JavaSound.Device card : cards) {
      String ways = card.plays() && card.records() ? "out, in" : card.plays() ? "out" : "in";
      out().println(Printable.of("  %s (%s): %s".formatted(card.name(), ways, card.description())));
    }
    List<String> ports = MidiDevices.describe();
    out().println(ports.isEmpty() ? "There is no MIDI device." : "MIDI devices:");
    ports.forEach(port -> out().println("  " + Printable.of(port)));
    return 0;
  }
}
