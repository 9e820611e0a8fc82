package cellophone.control;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.NumberType;
import cellophone.api.Place;
import cellophone.api.Range;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.builtin.TuioProfile;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the numbers that a message to a sensor's address means. */
final class SensorReadings {
  private static final NumberType NUMBER = new NumberType(Range.ANY, Unit.NONE);

  /** Between numbers in a text. A lone comma between digits may be a decimal one, so it is not. */
  private static final Pattern SEPARATOR = Pattern.compile("[\\s;\\[\\]()]+|,(?!\\d)");

  private static final Pattern SEPARATOR_OR_COMMA = Pattern.compile("[\\s;\\[\\](),]+");

  private SensorReadings() {}

  /**
   * Arrays are opened, and a text may hold several numbers. Labels and blobs among numbers are
   * passed over. A message without arguments, such as a door's bang, is 1.
   *
   * @return a null for each nil, which leaves that value as it is
   */
  static List<@Nullable Number> of(Message message) throws BadMessage {
    List<@Nullable Number> readings = new ArrayList<>();
    Optional<TuioProfile> profile = TuioProfile.at(message.address());
    if (message.arguments().isEmpty()) {
      readings.add(1);
    } else if (profile.isEmpty() || !(message.arguments().get(0) instanceof String)) {
      List<String> unread = new ArrayList<>();
      add(message.arguments(), readings, unread);
      if (readings.isEmpty() && !unread.isEmpty()) {
        throw message.refuse("a sensor takes numbers, on or off, but found " + unread.get(0));
      }
    } else if (TuioBundle.command(message).equals("set")) {
      // Only the position and what follows it are readings; the ids before it are not.
      add(
          message.arguments().stream().skip(profile.get().x()).toList(),
          readings,
          new ArrayList<>());
    }
    return readings;
  }

  private static void add(Object argument, List<@Nullable Number> readings, List<String> unread) {
    if (argument instanceof List<?> items) {
      items.forEach(item -> add(item, readings, unread));
    } else if (argument instanceof Number number) {
      readings.add(number);
    } else if (argument instanceof Boolean on) {
      readings.add(on ? 1 : 0);
    } else if (argument instanceof Message.Blank blank) {
      readings.add(blank == Message.Blank.NIL ? null : (Number) 1);
    } else if (argument instanceof String text) {
      try {
        readings.addAll(numbersIn(text));
      } catch (BadValue label) {
        unread.add(new Literal.Text(text, Place.MESSAGE).found());
      }
    } else {
      unread.add("a blob");
    }
  }

  private static List<Number> numbersIn(String text) throws BadValue {
    boolean commasSeparate = text.contains(".") || text.indexOf(',') != text.lastIndexOf(',');
    List<Number> numbers = new ArrayList<>();
    for (String word : (commasSeparate ? SEPARATOR_OR_COMMA : SEPARATOR).split(text, -1)) {
      if (!word.isEmpty()) {
        numbers.add(number(new Literal.Text(word, Place.MESSAGE)));
      }
    }
    if (numbers.isEmpty()) {
      throw new BadValue("it is empty", new Literal.Text(text, Place.MESSAGE));
    }
    return numbers;
  }

  private static double number(Literal.Text word) throws BadValue {
    if (word.value().equalsIgnoreCase("bang")) {
      return 1;
    }
    return Character.isLetter(word.value().charAt(0))
        ? (Types.SWITCH.read(word) ? 1 : 0)
        : NUMBER.read(word);
  }
}
