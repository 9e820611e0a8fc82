package cellophone.cli;

import cellophone.api.Audio;
import cellophone.api.Place;
import cellophone.api.Range;
import cellophone.audio.JavaSound;
import cellophone.audio.SoundCard;
import cellophone.engine.Engine;
import cellophone.midi.MidiDevices;
import cellophone.patch.AudioSettings;
import cellophone.patch.BadPatch;
import cellophone.patch.Catalog;
import cellophone.patch.FlagOverride;
import cellophone.patch.Patch;
import cellophone.patch.PatchReader;
import cellophone.support.Printable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(name = "devices", description = "Lists the sound cards and the MIDI devices.")
final class DevicesCommand extends Subcommand {
  /**
   * Each speaker in turn gets a second of soft noise, and then there is half a second of nothing.
   */
  private static final String TEST =
      "{audio: {}, modules: {noise: {type: noise, gain: -14dB}, soft: {type: filter, in: noise, cutoff: 2000}, out: {type: output, in: soft}}}";

  @Option(
      names = "--test",
      paramLabel = "NAME",
      description = "Sounds each speaker of that card in turn.")
  private @Nullable String test;

  @Option(names = "--channels", paramLabel = "N", description = "To test. By default 2.")
  private String channels = "2";

  @Option(names = "--rate", paramLabel = "HZ", description = "To test at. By default 48000.")
  private String rate = "48000";

  @Override
  public Integer call() throws BadPatch, IOException {
    if (test != null) {
      soundEach(
          new PatchReader(Catalog.load())
              .read(
                  TEST,
                  Place.of("devices", Path.of("")),
                  List.of(
                      new FlagOverride("--test " + test, "/audio/device", test),
                      new FlagOverride("--channels " + channels, "/audio/channels", channels),
                      new FlagOverride("--rate " + rate, "/audio/rate", rate))));
      return 0;
    }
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

  private void soundEach(Patch patch) throws BadPatch, IOException {
    AudioSettings audio = patch.audio();
    SoundCard card = SoundCard.forDevice(audio.device());
    if (card == null) {
      throw Flags.mistake("--test " + test, "that is no card");
    }
    SoundCard.Line line = card.open(audio);
    byte[] bytes = new byte[audio.block() * audio.channels() * line.format().bytes()];
    try (Engine engine = new Engine(patch, Engine.Options.offline(1))) {
      for (int speaker = 0; speaker < audio.channels(); speaker++) {
        out().println("channel " + (speaker + 1));
        for (int done = 0; done < 1.5 * audio.rate(); done += audio.block()) {
          Audio block = engine.next();
          for (int c = 0; c < block.channels(); c++) {
            for (int i = 0; i < block.length(); i++) {
              double seconds = (double) (done + i) / audio.rate();
              block.channel(c)[i] *=
                  c == speaker ? (float) Range.SHARE.clamp(20 * Math.min(seconds, 1 - seconds)) : 0;
            }
          }
          line.format().pack(block, 0, block.length(), bytes, 0);
          if (!line.write(bytes, bytes.length)) {
            throw new IOException("'" + line.name() + "' has gone");
          }
        }
      }
    } finally {
      line.close();
    }
  }
}
