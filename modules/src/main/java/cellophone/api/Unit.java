package cellophone.api;

import java.util.Map;
import java.util.OptionalDouble;

/** What a number measures, which decides how it may be written. */
public enum Unit {
  NONE(""),
  SECONDS("s"),
  HERTZ("Hz"),
  DECIBELS("dB"),
  PER_SECOND("/s"),
  CENTS("cents"),
  SEMITONES("semitones"),
  /** A MIDI note number: 60 is middle C. */
  PITCH("pitch"),
  FRAMES("frames"),
  SAMPLES("samples"),
  /** Beats a minute, for the tempo itself. */
  BPM("bpm"),
  /** Loudness by ITU-R BS.1770. */
  LUFS("LUFS");

  private final String symbol;

  Unit(String symbol) {
    this.symbol = symbol;
  }

  /** The unit that a bare number is in. */
  public String symbol() {
    return symbol;
  }

  /** Whether a number in this unit may be given in {@link Beats}. */
  public boolean takesBeats() {
    return this == SECONDS || this == HERTZ || this == PER_SECOND;
  }

  /**
   * A number with that lower-case suffix, or with none, in this unit; empty if it has no such
   * suffix.
   */
  public OptionalDouble convert(double value, String suffix) {
    Double worth = suffix.isEmpty() ? Double.valueOf(1) : suffixes().get(suffix);
    // Dividing by 1000 gives the double nearest to the written value; times 0.001 may not.
    return worth == null
        ? OptionalDouble.empty()
        : OptionalDouble.of(worth < 1 ? value / Math.rint(1 / worth) : value * worth);
  }

  /** The suffixes that a number may have, in lower case, each with its factor to this unit. */
  Map<String, Double> suffixes() {
    return switch (this) {
      case NONE -> Map.of("%", 0.01);
      case SECONDS -> Map.of("ms", 1e-3, "s", 1.0, "sec", 1.0, "min", 60.0, "h", 3600.0);
      case HERTZ -> Map.of("hz", 1.0, "khz", 1e3);
      case DECIBELS -> Map.of("db", 1.0);
      case PER_SECOND -> Map.of("/s", 1.0, "hz", 1.0, "fps", 1.0, "bpm", 1 / 60.0);
      case CENTS -> Map.of("cents", 1.0, "cent", 1.0, "ct", 1.0, "st", 100.0);
      case SEMITONES -> Map.of("semitones", 1.0, "st", 1.0, "cents", 0.01, "ct", 0.01);
      case PITCH -> Map.of();
      case FRAMES -> Map.of("frames", 1.0);
      case SAMPLES -> Map.of("samples", 1.0);
      case BPM -> Map.of("bpm", 1.0);
      case LUFS -> Map.of("lufs", 1.0, "lkfs", 1.0);
    };
  }

  /** Examples for error messages; empty if the unit needs none. */
  String examples() {
    return switch (this) {
      case SECONDS -> "40ms, 2s or 1.5min";
      case HERTZ -> "440Hz, 1.2kHz or A4";
      case DECIBELS -> "-6dB";
      case LUFS -> "-14LUFS";
      case PITCH -> "60, C4 or F#";
      default -> "";
    };
  }
}
