package cellophone.control;

import cellophone.api.BadValue;
import cellophone.api.Beats;
import cellophone.api.Literal;
import cellophone.api.NumberType;
import cellophone.api.Place;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.api.internal.BeatsReader;
import cellophone.patch.BadPatch;
import cellophone.patch.GridTime;
import cellophone.patch.Length;
import cellophone.patch.MessageSpec;
import cellophone.patch.Parameter;
import cellophone.patch.PatchReader;
import cellophone.support.Json;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * An address with arguments, from any edge.
 *
 * @param arguments each a Number, String, Boolean, byte array, {@link Blank} or a list of those
 */
public record Message(String address, List<Object> arguments) {
  /** The address of the message that tells a sender of a mistake. */
  public static final String ERROR = "/server/error";

  /** An argument without a value. */
  public enum Blank {
    NIL,
    IMPULSE
  }

  public static Message of(String address, Object... arguments) {
    return new Message(address, List.of(arguments));
  }

  public static Message of(MessageSpec spec) {
    return new Message(spec.address(), spec.arguments());
  }

  /** Those of a patch's messages that are for the piece itself. */
  public static List<Message> own(List<MessageSpec> specs) {
    return specs.stream().filter(MessageSpec::isOwn).map(Message::of).toList();
  }

  /** Tells a sender what was wrong with its message to that address. */
  public static Message error(String address, String why) {
    return of(ERROR, address, why);
  }

  /** As a JSON array: the address, and then the arguments. */
  public List<Object> toJson() {
    return Stream.concat(Stream.of(address), arguments.stream().map(Message::toJson)).toList();
  }

  private static Object toJson(Object argument) {
    if (argument instanceof List<?> list) {
      return list.stream().map(Message::toJson).toList();
    } else if (argument instanceof byte[] blob) {
      return Map.of("blob", Base64.getEncoder().encodeToString(blob));
    }
    return argument instanceof Blank
        ? Map.of()
        : argument instanceof Float real ? (Object) Decimals.widen(real) : argument;
  }

  public static Message fromJson(Json.Value written) throws IOException {
    return new Message(
        written.get(0).text(),
        written.items().stream().skip(1).map(each -> argument(each.plain())).toList());
  }

  private static Object argument(Object written) {
    if (written instanceof List<?> list) {
      return list.stream().map(Message::argument).toList();
    } else if (written instanceof Map<?, ?> other) {
      return other.get("blob") instanceof String blob
          ? Base64.getDecoder().decode(blob)
          : Blank.NIL;
    }
    return written;
  }

  /** The message that has this one take effect on the next beat or bar. */
  public Message heldFor(GridTime.Next on) {
    return new Message(
        GridTime.Next.ADDRESS,
        Stream.concat(Stream.of(on.toJson(), address), arguments.stream()).toList());
  }

  /** The inverse of {@link #heldFor}. */
  Message held() throws BadMessage {
    if (arguments.size() < 2
        || !(arguments.get(1) instanceof String inner)
        || !inner.strip().startsWith("/")) {
      throw refuse("expected beat or bar, and then a message, such as: bar /cells/reset");
    }
    return new Message(inner.strip(), arguments.subList(2, arguments.size()));
  }

  /** Roughly the heap that it takes. */
  long heapBytes() {
    return 128 + address.length() + heapBytes(arguments);
  }

  private static long heapBytes(Object argument) {
    if (argument instanceof List<?> list) {
      return list.stream().mapToLong(Message::heapBytes).sum();
    }
    return 24L
        + (argument instanceof byte[] blob
            ? blob.length
            : argument instanceof String text ? text.length() : 0);
  }

  /**
   * A copy in which the bytes of each blob, and the items of each array, are arguments of their
   * own.
   */
  Message flattened() {
    return new Message(
        address,
        arguments.stream()
            .<Object>flatMap(
                each ->
                    each instanceof byte[] blob
                        ? IntStream.range(0, blob.length).mapToObj(i -> blob[i] & 0xFF)
                        : each instanceof List<?> list ? list.stream() : Stream.of(each))
            .toList());
  }

  /**
   * A copy in which a number and the word after it, as in {@code 1/4 beat}, are one argument. A
   * message in a patch or from Pd is cut at every space.
   */
  public Message withUnitsJoined() {
    List<Object> joined = new ArrayList<>();
    for (Object argument : arguments) {
      Object last = joined.isEmpty() ? "" : joined.get(joined.size() - 1);
      if (argument instanceof String word
          && BeatsReader.isUnit(word)
          && (last instanceof Number
              || (last instanceof String text && text.matches("[\\d./]++")))) {
        joined.set(
            joined.size() - 1, (last instanceof Number number ? widen(number) : last) + " " + word);
      } else {
        joined.add(argument);
      }
    }
    return joined.size() == arguments.size() ? this : new Message(address, joined);
  }

  /** One argument as a live number's value: a Double within its range, or {@link Beats}. */
  Object value(int index, Parameter.Numeric numeric) throws BadMessage {
    try {
      return arguments.get(index) instanceof String
          ? numeric.read(literal(index))
          : (Object) number(index, numeric.type());
    } catch (BadValue e) {
      throw refuse(e.why());
    }
  }

  /** One argument as the length of a ramp or a morph. */
  Length length(int index) throws BadMessage {
    return arguments.get(index) instanceof String
        ? read(index, Length.TYPE)
        : Length.ofSeconds(number(index, MessageSpec.TIME));
  }

  /** The arguments as a patch would have them: one value, or else a list. */
  public Literal literal() throws BadMessage {
    return literal(arguments.size() == 1 ? arguments.get(0) : arguments);
  }

  /** One argument as a patch would have it. */
  public Literal literal(int index) throws BadMessage {
    return literal(arguments.get(index));
  }

  /** One argument, read and clamped by a type. */
  public <T> T read(int index, Type<T> type) throws BadMessage {
    try {
      return type.read(literal(index));
    } catch (BadValue e) {
      throw refuse(e.why());
    }
  }

  /** One argument as a number within the type's range. A word may have a unit, as in a patch. */
  public double number(int index, NumberType type) throws BadMessage {
    if (arguments.get(index) instanceof Number number && Double.isFinite(number.doubleValue())) {
      // Adding 0 turns -0 into 0.
      return type.range().clamp(widen(number)) + 0.0;
    }
    return read(index, type);
  }

  private static double widen(Number number) {
    return number instanceof Float real ? Decimals.widen(real) : number.doubleValue();
  }

  /** Whether it fires a trigger. A button's release, which sends 0, does not. */
  public boolean fires() throws BadMessage {
    if (arguments.isEmpty()
        || arguments.get(0) instanceof Blank
        || arguments.get(0).equals("bang")) {
      return true;
    }
    if (arguments.get(0) instanceof Number number && !Double.isNaN(number.doubleValue())) {
      return number.doubleValue() != 0;
    }
    return read(0, Types.SWITCH);
  }

  public BadMessage refuse(String why) {
    return new BadMessage(address, why);
  }

  private Literal literal(Object argument) throws BadMessage {
    if (argument instanceof List<?> list) {
      List<Literal> items = new ArrayList<>();
      for (Object item : list) {
        items.add(literal(item));
      }
      return new Literal.Items(items, Place.MESSAGE);
    } else if (argument instanceof String text) {
      try {
        return PatchReader.value(text);
      } catch (BadPatch e) {
        throw refuse(e.why());
      }
    } else if (argument instanceof Boolean on) {
      return new Literal.Text(on ? "1" : "0", Place.MESSAGE);
    } else if (argument instanceof Number number) {
      // Types other than a plain number read only literals. Pd sends whole numbers as floats too.
      boolean whole = number.doubleValue() == (double) number.longValue();
      return new Literal.Text(
          whole ? Long.toString(number.longValue()) : Double.toString(widen(number)),
          Place.MESSAGE);
    }
    throw refuse(
        "expected a number or a word, but found "
            + (argument instanceof Blank ? "nothing" : "a blob"));
  }
}
