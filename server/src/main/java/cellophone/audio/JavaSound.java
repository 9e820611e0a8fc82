package cellophone.audio;

import cellophone.api.Audio;
import cellophone.api.Limits;
import cellophone.api.Names;
import cellophone.patch.AudioSettings;
import cellophone.stream.Pcm;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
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
                    supports(info, SourceDataLine.class),
                    supports(info, TargetDataLine.class)))
        .filter(device -> device.plays || device.records)
        .toList();
  }

  private static boolean supports(Mixer.Info info, Class<?> line) {
    return AudioSystem.getMixer(info).isLineSupported(new DataLine.Info(line, null));
  }

  @Override
  public Line open(AudioSettings settings) throws IOException {
    Mixer.Info card = find(settings.device(), SourceDataLine.class);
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
        return new OutputLine(card.getName(), pcm, line, settings);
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

  @Override
  public Capture openInput(String device, int channels, AudioSettings settings) throws IOException {
    Mixer.Info card = find(device, TargetDataLine.class);
    // A card may open only with all its channels, and a sound server would mix two to one.
    for (int opened = Math.max(2, channels), tries = 0;
        tries <= Limits.CHANNELS;
        tries++, opened = opened % Limits.CHANNELS + 1) {
      for (Pcm pcm :
          opened < channels ? List.<Pcm>of() : List.of(Pcm.INT_32, Pcm.INT_24, Pcm.INT_16)) {
        AudioFormat format = new AudioFormat(settings.rate(), 8 * pcm.bytes(), opened, true, false);
        try {
          TargetDataLine line = AudioSystem.getTargetDataLine(format, card);
          line.open(format, 2 * settings.buffer() * format.getFrameSize());
          line.start();
          return new InputLine(pcm, line, new byte[settings.block() * format.getFrameSize()]);
        } catch (LineUnavailableException | IllegalArgumentException | SecurityException e) {
          // It may take another format.
        }
      }
    }
    throw new IOException(
        "'%s' does not record %d channels at %d Hz"
            .formatted(card.getName(), channels, settings.rate()));
  }

  @SuppressWarnings("ArrayRecordComponent") // it is only room to read into
  private record InputLine(Pcm format, TargetDataLine line, byte[] bytes) implements Capture {
    @Override
    public boolean read(Audio block) {
      boolean whole = line.read(bytes, 0, bytes.length) == bytes.length;
      for (int c = 0; c < block.channels(); c++) {
        for (int i = 0; i < block.length(); i++) {
          block.channel(c)[i] =
              format.unpack(bytes, i * line.getFormat().getFrameSize() + c * format.bytes());
        }
      }
      return whole;
    }

    @Override
    public void close() {
      line.close();
    }
  }

  private static Mixer.Info find(String wanted, Class<?> line) throws IOException {
    List<Mixer.Info> cards =
        Stream.of(AudioSystem.getMixerInfo()).filter(info -> supports(info, line)).toList();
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

  private static final class OutputLine implements Line {
    private static final long MIN_SLEEP_NANOS = 1_500_000;

    /** Java Sound asks ALSA to make room in periods of this length. */
    private static final long PERIOD_NANOS = 20_000_000;

    private final String name;
    private final Pcm format;
    private final SourceDataLine line;
    private final long bufferNanos;
    private int room;

    OutputLine(String name, Pcm format, SourceDataLine line, AudioSettings settings) {
      this.name = name;
      this.format = format;
      this.line = line;
      bufferNanos = 1_000_000_000L * settings.buffer() / settings.rate();
    }

    @Override
    public String name() {
      return name;
    }

    @Override
    public Pcm format() {
      return format;
    }

    @Override
    public boolean write(byte[] frames, int bytes) {
      room = Math.max(0, room - bytes);
      return line.write(frames, 0, bytes) == bytes;
    }

    /**
     * A full line sleeps for a quarter of its buffer before it looks again, which is up to half of
     * the time that is in hand for a pause. This looks more often as the next period gets near. In
     * the end it leaves the waiting to the line, which can tell that the card has gone.
     */
    @Override
    public int awaitRoom(int bytes) {
      if (room >= bytes) {
        return room;
      }
      long period = Math.min(PERIOD_NANOS, bufferNanos / 2);
      long began = System.nanoTime();
      room = line.available();
      for (long waited = 0; room < bytes && waited < bufferNanos; ) {
        LockSupport.parkNanos(Math.max(MIN_SLEEP_NANOS, (period - waited) / 2));
        room = line.available();
        waited = System.nanoTime() - began;
      }
      return room;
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
