package cellophone.patch;

import static java.util.Objects.requireNonNull;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.api.NumberType;
import cellophone.api.Tempo;
import cellophone.api.internal.TempoStretch;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The patch's {@code tempo} key. Its numbers are the first values of the master's parameters.
 *
 * @param numbers as they are written, by the name of the master's parameter
 */
public record TempoSettings(boolean isGiven, Map<String, Literal> numbers, SyncSettings sync) {
  public static final String KEY = "tempo";
  private static final String BPM = "bpm";

  private static final Pattern MENTION =
      Pattern.compile("(?i)([\\d)]\\h*+/?\\h*+|/server/on\\h++)(beat|bar)s?\\b(?![-/.])");

  private static final TempoSettings ABSENT = new TempoSettings(false, Map.of(), SyncSettings.NONE);

  static TempoSettings readFrom(Section patch) {
    return patch
        .optionalSection(KEY, BPM, "What beats and bars are.", TempoSettings::read)
        .orElse(ABSENT);
  }

  private static TempoSettings read(Section keys) {
    Map<String, Literal> numbers = new LinkedHashMap<>();
    declare(keys, TempoModule.TEMPO, TempoModule.BPM_TYPE, TempoModule.BPM_HELP, numbers);
    declare(keys, TempoModule.BEATS, TempoModule.BEATS_TYPE, TempoModule.BEATS_HELP, numbers);
    declare(keys, TempoModule.SWING, TempoModule.SWING_TYPE, TempoModule.SWING_HELP, numbers);
    return new TempoSettings(true, numbers, SyncSettings.read(keys));
  }

  /** The master reads the value, and names its mistakes. */
  private static void declare(
      Section keys, String parameter, NumberType type, String help, Map<String, Literal> numbers) {
    Literal given = keys.raw(key(parameter), Schema.numeric(type), help);
    if (given != null) {
      numbers.put(parameter, given);
    }
  }

  /** The master's keys with these numbers. One that it has already, as from a flag, wins. */
  Literal.Fields addTo(Literal.Fields master) {
    Literal.Fields all = master;
    for (Map.Entry<String, Literal> number : numbers.entrySet()) {
      all = all.get(number.getKey()) == null ? all.with(number.getKey(), number.getValue()) : all;
    }
    return all;
  }

  /** Moves the numbers out of the master's printed keys, and returns this key as it is printed. */
  static Map<String, Object> takeFrom(Map<String, Object> master, Patch patch) {
    Map<String, Object> printed = new LinkedHashMap<>();
    for (String parameter : List.of(TempoModule.TEMPO, TempoModule.BEATS, TempoModule.SWING)) {
      printed.put(key(parameter), requireNonNull(master.remove(parameter)));
    }
    master.remove(TempoModule.PLAYING, true);
    if (patch.settings().get(KEY) instanceof Map<?, ?> others) {
      others.forEach((key, value) -> printed.put((String) key, value));
    }
    return printed;
  }

  /** The key here of one of the master's parameters; null if it has none. */
  public static @Nullable String keyOf(String parameter) {
    return List.of(TempoModule.TEMPO, TempoModule.BEATS, TempoModule.SWING).contains(parameter)
        ? key(parameter)
        : null;
  }

  /** The master's address for a flag's, such as {@code /tempo/bpm}. Any other stays as it is. */
  static String masterAddress(String address) {
    return address.replaceFirst(
        "^/tempo/(bpm$|(?=beats$|swing$))", address.endsWith(BPM) ? "/server/tempo" : "/server/");
  }

  private static String key(String parameter) {
    return parameter.equals(TempoModule.TEMPO) ? BPM : parameter;
  }

  /**
   * The tempo at sample 0, from the master's keys. A number that follows a module has its default.
   */
  static TempoStretch first(Literal.Fields master, int sampleRate) {
    return TempoStretch.steady(
        sampleRate,
        number(master.get(TempoModule.TEMPO), TempoModule.BPM_TYPE, Tempo.DEFAULT.bpm()),
        (int)
            number(
                master.get(TempoModule.BEATS), TempoModule.BEATS_TYPE, Tempo.DEFAULT.beatsPerBar()),
        number(master.get(TempoModule.SWING), TempoModule.SWING_TYPE, Tempo.STRAIGHT));
  }

  /** Whether it is a time in beats or bars, something that waits for one, or a metronome. */
  static boolean mentionsBeats(Literal literal) {
    if (literal instanceof Literal.Fields keys) {
      return has(keys, "on", "beat|bar") || has(keys, "type", "metronome");
    }
    return literal instanceof Literal.Text text && MENTION.matcher(text.value()).find();
  }

  private static boolean has(Literal.Fields keys, String key, String pattern) {
    return keys.get(key) instanceof Literal.Text text
        && Names.canonical(text.value()).matches(pattern);
  }

  private static double number(@Nullable Literal given, NumberType type, double fallback) {
    try {
      return given == null ? fallback : type.read(given);
    } catch (BadValue leftToTheMaster) {
      return fallback;
    }
  }
}
