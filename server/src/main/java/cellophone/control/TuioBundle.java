package cellophone.control;

import static java.util.Objects.requireNonNullElse;

import cellophone.api.NumberType;
import cellophone.api.Range;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.builtin.Tuio;
import cellophone.builtin.TuioProfile;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Gathers the messages that a tracker sends for one frame of one profile: {@code source}, {@code
 * alive}, any number of {@code set}, and {@code fseq}. Each may be missing.
 */
final class TuioBundle {
  private static final NumberType NUMBER = new NumberType(Range.ANY, Unit.NONE);
  private static final Type<String> WORD = Types.text("source, alive, set or fseq");

  private final TuioProfile profile;
  private final List<Object> moved = new ArrayList<>();
  private @Nullable List<Object> alive;
  private String source = "";
  private double frame = Tuio.NONE;

  TuioBundle(TuioProfile profile) {
    this.profile = profile;
  }

  TuioProfile profile() {
    return profile;
  }

  /** Returns whether that was the frame's last message. */
  boolean add(Message message) throws BadMessage {
    switch (command(message)) {
      case "source" ->
          source = message.arguments().size() > 1 ? message.arguments().get(1).toString() : "";
      case "alive" -> {
        List<Object> ids = new ArrayList<>();
        for (int i = 1; i < message.arguments().size(); i++) {
          ids.add(message.number(i, NUMBER));
        }
        alive = ids;
      }
      case "set" ->
          moved.addAll(
              List.of(
                  required(message, 1),
                  required(message, profile.x()),
                  required(message, profile.x() + 1),
                  optional(message, profile.angle(), 0) / (2 * Math.PI),
                  optional(message, profile.marker(), -1),
                  optional(message, profile.area(), 0)));
      case "fseq" -> {
        frame = required(message, 1);
        return true;
      }
      default -> {
        // Trackers add commands of their own, which TUIO's clients pass over.
      }
    }
    return false;
  }

  /** The word that a TUIO message starts with. */
  static String command(Message message) throws BadMessage {
    if (message.arguments().isEmpty() || !(message.arguments().get(0) instanceof String)) {
      throw message.refuse("a TUIO message starts with source, alive, set or fseq");
    }
    return message.read(0, WORD);
  }

  private static double required(Message message, int index) throws BadMessage {
    if (index >= message.arguments().size()) {
      throw message.refuse("TUIO's '" + command(message) + "' has too few numbers");
    }
    return message.number(index, NUMBER);
  }

  /** Some trackers leave out what they do not measure, or send NaN for it. */
  private static double optional(Message message, int index, double fallback) {
    return index >= 0
            && index < message.arguments().size()
            && message.arguments().get(index) instanceof Number number
            && Double.isFinite(number.doubleValue())
        ? number.doubleValue()
        : fallback;
  }

  /** The arguments of {@link Tuio#TRACK}. */
  List<Object> toArguments() {
    List<Object> arguments = new ArrayList<>();
    // Ids are unique only within one source and profile.
    arguments.add(
        source.hashCode() * (long) TuioProfile.ALL.size() + TuioProfile.ALL.indexOf(profile));
    arguments.add(frame);
    arguments.add(alive == null ? Tuio.NONE : alive.size());
    arguments.addAll(requireNonNullElse(alive, List.of()));
    arguments.addAll(moved);
    return arguments;
  }
}
