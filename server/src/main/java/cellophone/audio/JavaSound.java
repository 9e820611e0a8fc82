package cellophone.audio;

import cellophone.api.Audio;
import cellophone.patch.AudioSettings;
import cellophone.stream.Pcm;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import javax.sound.sampled.AudioFormat;
import javax.sound.sampled.DataLine;
import javax.sound.sampled.LineUnavailableException;
import javax.sound.sampled.Mixer;
import javax.sound.sampled.SourceDataLine;
import javax.sound.sampled.TargetDataLine;

/** Plays and records through Java Sound. */
public final class JavaSound implements SoundCard {
  /** A card, as {@code devices} lists it. */
  public record Device(String name, String description, boolean plays, boolean records) {}

  /** Opens a line in one format. */
  @FunctionalInterface
  private interface Opener<L, T> {
    T open(L line, AudioFormat format, Pcm pcm) throws LineUnavailableException;
  }

  public static List<Device> devices() {
    return Mixers.scan().stream()
        .map(
            mixer ->
                new Device(
                    mixer.getMixerInfo().getName(),
                    mixer.getMixerInfo().getDescription(),
                    Mixers.supports(mixer, SourceDataLine.class),
                    Mixers.supports(mixer, TargetDataLine.class)))
        .filter(device -> device.plays || device.records)
        .toList();
  }

  @Override
  public Line open(AudioSettings settings) throws IOException {
    Mixer card = Mixers.find(settings.device(), SourceDataLine.class, settings.channels());
    String name = card.getMixerInfo().getName();
    int most = Mixers.maxChannels(card, SourceDataLine.class);
    return openFirst(
            card,
            SourceDataLine.class,
            IntStream.rangeClosed(settings.channels(), most),
            settings.rate(),
            (line, format, pcm) -> {
              line.open(format, settings.buffer() * format.getFrameSize());
              line.start();
              return new OutputLine(name, pcm, line, format.getChannels(), settings);
            })
        .orElseThrow(
            () ->
                new IOException(
                    "'%s' does not open with %d channels at %d Hz; %s"
                        .formatted(
                            name,
                            settings.channels(),
                            settings.rate(),
                            most < settings.channels()
                                ? "it has " + most
                                : "another program may be holding it")));
  }

  @Override
  public Capture openInput(String device, int channels, AudioSettings settings) throws IOException {
    Mixer card = Mixers.find(device, TargetDataLine.class, channels);
    // Mono comes last, because a sound server would mix both inputs into it.
    return openFirst(
            card,
            TargetDataLine.class,
            IntStream.concat(
                IntStream.rangeClosed(
                    Math.max(2, channels), Mixers.maxChannels(card, TargetDataLine.class)),
                IntStream.range(channels, 2)),
            settings.rate(),
            (line, format, pcm) -> {
              line.open(format, 2 * settings.buffer() * format.getFrameSize());
              line.start();
              return new InputLine(pcm, line, new byte[settings.block() * format.getFrameSize()]);
            })
        .orElseThrow(
            () ->
                new IOException(
                    "'%s' does not record %d channels at %d Hz"
                        .formatted(card.getMixerInfo().getName(), channels, settings.rate())));
  }

  /**
   * Tries each number of channels with each sample size, since some cards open only with all their
   * channels. The line is requested without a format: Java Sound would check that against its own
   * list, which has only mono and stereo on Windows, and those and the card's total on macOS.
   */
  private static <L extends DataLine, T> Optional<T> openFirst(
      Mixer card, Class<L> kind, IntStream channelCounts, int rate, Opener<L, T> opener) {
    for (int channels : channelCounts.toArray()) {
      for (Pcm pcm : List.of(Pcm.INT_32, Pcm.INT_24, Pcm.INT_16)) {
        try {
          L line = kind.cast(card.getLine(new javax.sound.sampled.Line.Info(kind)));
          AudioFormat format = new AudioFormat(rate, 8 * pcm.bytes(), channels, true, false);
          try {
            return Optional.of(opener.open(line, format, pcm));
          } catch (RuntimeException | Error e) {
            line.close();
            throw e;
          }
        } catch (LineUnavailableException | IllegalArgumentException | SecurityException e) {
          // The card may accept the next format.
        }
      }
    }
    return Optional.empty();
  }

  @SuppressWarnings("ArrayRecordComponent") // the array is only a read buffer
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

  /** Pads each frame with silence if the card is open with more channels than the piece has. */
  private static final class OutputLine implements Line {
    private static final long MIN_SLEEP_NANOS = 1_500_000;

    /** Java Sound asks ALSA for periods of this length. */
    private static final long PERIOD_NANOS = 20_000_000;

    private final String name;
    private final Pcm format;
    private final SourceDataLine line;
    private final long bufferNanos;
    private final int frameBytes;
    private final int cardFrameBytes;
    private byte[] padded = {};

    /** In bytes before padding. */
    private int room;

    OutputLine(
        String name, Pcm format, SourceDataLine line, int cardChannels, AudioSettings settings) {
      this.name = name;
      this.format = format;
      this.line = line;
      bufferNanos = 1_000_000_000L * settings.buffer() / settings.rate();
      frameBytes = settings.channels() * format.bytes();
      cardFrameBytes = cardChannels * format.bytes();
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
      int count = bytes / frameBytes;
      int length = count * cardFrameBytes;
      return line.write(length == bytes ? frames : pad(frames, count), 0, length) == length;
    }

    private byte[] pad(byte[] frames, int count) {
      if (padded.length < count * cardFrameBytes) {
        padded = new byte[count * cardFrameBytes];
      }
      for (int i = 0; i < count; i++) {
        System.arraycopy(frames, i * frameBytes, padded, i * cardFrameBytes, frameBytes);
      }
      return padded;
    }

    /**
     * A write to a full line sleeps for a quarter of the buffer, which wastes up to half of the
     * margin against pauses. This polls instead, more often as the next period nears. After a whole
     * buffer's time it gives up, since only a write can tell that the card has gone.
     */
    @Override
    public int awaitRoom(int bytes) {
      if (room >= bytes) {
        return room;
      }
      long period = Math.min(PERIOD_NANOS, bufferNanos / 2);
      long began = System.nanoTime();
      room = available();
      for (long waited = 0; room < bytes && waited < bufferNanos; ) {
        LockSupport.parkNanos(Math.max(MIN_SLEEP_NANOS, (period - waited) / 2));
        room = available();
        waited = System.nanoTime() - began;
      }
      return room;
    }

    private int available() {
      return line.available() / cardFrameBytes * frameBytes;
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
