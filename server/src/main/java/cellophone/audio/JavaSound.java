package cellophone.audio;

import cellophone.api.Names;
import cellophone.engine.Pcm;
import cellophone.patch.AudioSettings;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import javax.sound.sampled.AudioFormat;
import javax.sound.sampled.AudioSystem;
import javax.sound.sampled.DataLine;
import javax.sound.sampled.LineUnavailableException;
import javax.sound.sampled.Mixer;
import javax.sound.sampled.SourceDataLine;
import javax.sound.sampled.TargetDataLine;

/** Sound cards by way of Java Sound. They are found by name, since their order may change. */
public final class JavaSound implements SoundCard {
  /** A card, as {@code devices} lists it. */
  public record Device(String name, String description, boolean plays, boolean records) {}

  public static List<Device> devices() {
    return Stream.of(AudioSystem.getMixerInfo())
        .map(
            info ->
                new Device(
                    info.getName(),
                    info.getDescription(),
                    offers(info, SourceDataLine.class),
                    offers(info, TargetDataLine.class)))
        .filter(device -> device.plays || device.records)
        .toList();
  }

  private static boolean offers(Mixer.Info info, Class<?> line) {
    return AudioSystem.getMixer(info).isLineSupported(new javax.sound.sampled.Line.Info(line));
  }

  @Override
  public Line open(AudioSettings settings) throws IOException {
    Mixer.Info card = find(settings.device());
    String why = "";
    for (Pcm pcm : List.of(Pcm.INT_32, Pcm.INT_24, Pcm.INT_16)) {
      AudioFormat format =
          new AudioFormat(settings.rate(), 8 * pcm.bytes(), settings.channels(), true, false);
      try {
        SourceDataLine line =
            (SourceDataLine)
                AudioSystem.getMixer(card).getLine(new DataLine.Info(SourceDataLine.class, format));
        line.open(format, settings.buffer() * format.getFrameSize());
        line.start();
        return new Open(card.getName(), pcm, line);
      } catch (LineUnavailableException e) {
        why = "; another program may be holding it";
      } catch (IllegalArgumentException | SecurityException e) {
        // It may take another sample size.
      }
    }
    throw new IOException(
        "'%s' does not open with %d channels at %d Hz%s"
            .formatted(card.getName(), settings.channels(), settings.rate(), why));
  }

  private static Mixer.Info find(String wanted) throws IOException {
    List<Mixer.Info> cards =
        Stream.of(AudioSystem.getMixerInfo())
            .filter(info -> offers(info, SourceDataLine.class))
            .toList();
    if (cards.isEmpty()) {
      throw new IOException("there is no sound card");
    }
    return Names.device(wanted, cards, Mixer.Info::getName, Mixer.Info::getDescription)
        .orElseThrow(
            () ->
                new IOException(
                    "there is no sound card '"
                        + wanted
                        + "'"
                        + Names.suggest(wanted, cards.stream().map(Mixer.Info::getName).toList())));
  }

  private record Open(String name, Pcm format, SourceDataLine line) implements Line {
    @Override
    public boolean write(byte[] frames, int bytes) {
      return line.write(frames, 0, bytes) == bytes;
    }

    @Override
    public long position() {
      return line.getLongFramePosition();
    }

    @Override
    public void close() {
      line.close();
    }
  }
}
