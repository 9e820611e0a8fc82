package cellophone.patch;

import cellophone.api.Limits;
import cellophone.api.Literal;
import cellophone.api.NumberType;
import cellophone.api.Place;
import cellophone.api.Range;
import cellophone.api.Speaker;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.api.internal.TempoStretch;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * The patch's {@code audio} key.
 *
 * @param block samples per block
 * @param buffer samples that the sound card holds
 * @param lookahead in samples; a whole number of blocks
 * @param ceiling the limiter's ceiling, in decibels
 * @param tempo the patch's at sample 0
 */
public record AudioSettings(
    int rate,
    int block,
    int buffer,
    int channels,
    String device,
    int lookahead,
    double ceiling,
    List<Speaker> speakers,
    TempoStretch tempo) {
  static final AudioSettings DEFAULT =
      read(Section.blank(), List.of(), Literals.emptyFields(Place.MESSAGE));

  static List<Speaker> readSpeakers(Section patch) {
    List<Speaker> speakers =
        patch.sections(
            "speakers",
            "at",
            "Where each channel's speaker stands.",
            keys -> {
              double[] at =
                  keys.require(
                      "at",
                      Types.numbers(Range.linear(-1e4, 1e4), Unit.NONE, 2, 2),
                      "x and y, in metres.");
              double gain =
                  keys.get(
                      "gain", new NumberType(Range.GAIN, Unit.DECIBELS), 0.0, "Its own level.");
              double delay =
                  keys.get(
                      "delay",
                      new NumberType(Range.linear(0, 0.5), Unit.SECONDS),
                      0.0,
                      "Its own delay.");
              return Optional.ofNullable(at)
                  .map(place -> new Speaker(place[0], place[1], gain, delay));
            });
    if (speakers.size() > Limits.CHANNELS) {
      patch.refuse("speakers", "there are more than the limit of 64 speakers");
    }
    return speakers.stream().limit(Limits.CHANNELS).toList();
  }

  static AudioSettings read(Section keys, List<Speaker> speakers, Literal.Fields master) {
    Type<Double> hertz = new NumberType(Range.whole(8000, 192_000), Unit.HERTZ);
    int rate = keys.get("rate", hertz, 48_000.0, "Samples a second.").intValue();
    int block = keys.get("block", Types.whole(16, 4096), 256, "Samples made at a time.");
    int buffer =
        keys.get(
            "buffer",
            Types.whole(64, 65_536),
            Math.max(2048, 2 * block),
            "Samples that the sound card holds. More is safer, and later.");
    if (buffer < block) {
      keys.refuse("buffer", "the buffer must hold at least one block of " + block + " samples");
    }
    int channels =
        keys.get(
            "channels",
            Types.whole(1, Limits.CHANNELS),
            speakers.isEmpty() ? 2 : speakers.size(),
            "Channels of the sound card. By default 2, or one for each of the speakers.");
    if (channels < speakers.size()) {
      keys.refuse("channels", "that is fewer than the " + speakers.size() + " speakers");
    }
    String device =
        keys.get(
            "device",
            Types.text("a device's name, default or none"),
            "default",
            "The sound card, by part of its name; or 'jack'; 'none' plays to the system clock.");
    double lookahead =
        keys.get(
            "lookahead",
            new NumberType(Range.linear(0, 5), Unit.SECONDS),
            Math.max(0.064, Math.min(5, Math.ceil(1500.0 * buffer / rate) / 1000)),
            "How far the automata run ahead of the sound. It must be longer than the buffer.");
    double ceiling =
        keys.get(
            "ceiling",
            new NumberType(Range.linear(-60, 0), Unit.DECIBELS),
            -1.0,
            "The limiter lets no sample above this level.");
    int blocks = Math.max(1, (int) Math.ceil(lookahead * rate / block - 1e-9));
    return new AudioSettings(
        rate,
        block,
        buffer,
        channels,
        device,
        blocks * block,
        ceiling,
        speakers,
        TempoSettings.first(master, rate));
  }

  /** The settings of the two channels that headphones get in place of the speakers'. */
  public AudioSettings onHeadphones() {
    return new AudioSettings(rate, block, buffer, 2, device, lookahead, ceiling, List.of(), tempo);
  }

  /** Converts seconds to the nearest number of samples. */
  public long samples(double seconds) {
    return Math.round(seconds * rate);
  }

  /** The instant that so many samples come after another. */
  public Instant after(Instant start, long samples) {
    return start.plusSeconds(samples / rate).plusNanos(samples % rate * 1_000_000_000 / rate);
  }
}
