package cellophone.osc;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Map.entry;

import cellophone.control.BadMessage;
import cellophone.control.Message;
import com.illposed.osc.OSCMessage;
import com.illposed.osc.OSCParseException;
import com.illposed.osc.OSCParser;
import com.illposed.osc.argument.ArgumentHandler;
import com.illposed.osc.argument.handler.BooleanFalseArgumentHandler;
import com.illposed.osc.argument.handler.BooleanTrueArgumentHandler;
import com.illposed.osc.argument.handler.ByteArrayBlobArgumentHandler;
import com.illposed.osc.argument.handler.DoubleArgumentHandler;
import com.illposed.osc.argument.handler.FloatArgumentHandler;
import com.illposed.osc.argument.handler.ImpulseArgumentHandler;
import com.illposed.osc.argument.handler.IntegerArgumentHandler;
import com.illposed.osc.argument.handler.LongArgumentHandler;
import com.illposed.osc.argument.handler.NullArgumentHandler;
import com.illposed.osc.argument.handler.StringArgumentHandler;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;

/**
 * Parses one message with JavaOSC's {@link OSCParser}, and works round its faults. Not thread-safe.
 *
 * <ul>
 *   <li>It rejects address patterns, so it gets a copy of the message under a dummy address.
 *   <li>It cannot nest arrays, so the copy has no brackets, and the arrays are built afterwards.
 *   <li>It logs an unknown type tag and returns null, so the tags are checked first.
 *   <li>It misreads what follows a blob, and ignores bytes that no tag accounts for. The handlers
 *       below replace its own.
 * </ul>
 */
final class MessageParser {
  private static final int MAX_ARRAY_DEPTH = 16;
  private static final byte[] DUMMY_START = "/\0\0\0,".getBytes(UTF_8);

  /** Not an OSC type. It is added after the last tag of the copy, for {@link EndHandler}. */
  private static final char END_TAG = '.';

  /** A colour, a MIDI message, a character and a time tag are read as plain integers. */
  private static final Map<Character, ArgumentHandler<?>> HANDLERS =
      Map.ofEntries(
          entry('i', IntegerArgumentHandler.INSTANCE),
          entry('r', IntegerArgumentHandler.INSTANCE),
          entry('m', IntegerArgumentHandler.INSTANCE),
          entry('c', IntegerArgumentHandler.INSTANCE),
          entry('h', LongArgumentHandler.INSTANCE),
          entry('t', LongArgumentHandler.INSTANCE),
          entry('f', FloatArgumentHandler.INSTANCE),
          entry('d', DoubleArgumentHandler.INSTANCE),
          entry('T', BooleanTrueArgumentHandler.INSTANCE),
          entry('F', BooleanFalseArgumentHandler.INSTANCE),
          entry('N', NullArgumentHandler.INSTANCE),
          entry('I', ImpulseArgumentHandler.INSTANCE),
          entry('s', new Utf8Handler()),
          entry('S', new Utf8Handler()),
          entry('b', new BlobHandler()),
          entry(END_TAG, new EndHandler()));

  private final OSCParser parser = new OSCParser(Map.copyOf(HANDLERS), Map.of());
  private final ByteBuffer copy = ByteBuffer.allocate(Packet.MAX_BYTES + 8);

  /** The message must start at index 0 of the buffer, and end at its limit. */
  Message parse(ByteBuffer bytes) throws BadMessage {
    String address = "";
    try {
      address = readString(bytes, "the address");
      checkAddress(address);
      if (bytes.hasRemaining() && bytes.get(bytes.position()) != ',') {
        throw new BadMessage(address, "the arguments have no type tags");
      }
      // OSC 1.0 asks receivers to accept old senders, which leave out an empty tag string.
      String tags = bytes.hasRemaining() ? readString(bytes, "the type tag string") : ",";
      List<Object> values =
          ((OSCMessage) parser.convert(copy(address, tags, bytes))).getArguments();
      Message message = new Message(address, arguments(address, tags, values));
      if (!values.get(values.size() - 1).equals(true)) {
        throw message.refuse("there are more arguments than type tags");
      }
      return message;
    } catch (OSCParseException e) {
      throw new BadMessage(address, String.valueOf(e.getMessage()));
    } catch (BufferUnderflowException e) {
      throw new BadMessage(address, "an argument is cut short");
    }
  }

  private static void checkAddress(String address) throws BadMessage {
    if (!address.startsWith("/")) {
      throw new BadMessage(address, "an address starts with /");
    }
    for (int i = 0; i < address.length(); i++) {
      if (address.charAt(i) <= ' ') {
        throw new BadMessage(address, "an address has no spaces; send the value as an argument");
      }
    }
  }

  /** Returns the message as JavaOSC is to see it. */
  private ByteBuffer copy(String address, String tags, ByteBuffer data) throws BadMessage {
    copy.clear().put(DUMMY_START);
    for (int i = 1; i < tags.length(); i++) {
      char tag = tags.charAt(i);
      if (tag != END_TAG && HANDLERS.containsKey(tag)) {
        copy.put((byte) tag);
      } else if (tag != '[' && tag != ']') {
        throw new BadMessage(address, "there is no type tag '" + tag + "'");
      }
    }
    copy.put((byte) END_TAG);
    do {
      copy.put((byte) 0);
    } while (copy.position() % 4 != 0);
    return copy.put(data).flip();
  }

  /** Gives JavaOSC's values the types of a {@link Message}, and nests them as the brackets say. */
  private static List<Object> arguments(String address, String tags, List<Object> values)
      throws BadMessage {
    Deque<List<Object>> enclosing = new ArrayDeque<>(0);
    List<Object> arguments = new ArrayList<>(values.size());
    for (int i = 1, next = 0; i < tags.length(); i++) {
      char tag = tags.charAt(i);
      if (tag == '[' && enclosing.size() < MAX_ARRAY_DEPTH) {
        enclosing.push(arguments);
        arguments = new ArrayList<>();
      } else if (tag == ']' && !enclosing.isEmpty()) {
        enclosing.element().add(arguments);
        arguments = enclosing.pop();
      } else if (tag == '[' || tag == ']') {
        throw new BadMessage(address, "the arrays do not pair up, or are nested too deep");
      } else {
        Object value = values.get(next++);
        arguments.add(
            switch (tag) {
              case 'N' -> Message.Blank.NIL;
              case 'I' -> Message.Blank.IMPULSE;
              case 'c' -> String.valueOf((char) (int) value);
              default -> value;
            });
      }
    }
    if (!enclosing.isEmpty()) {
      throw new BadMessage(address, "an array is never closed");
    }
    return arguments;
  }

  /** Bytes that are not UTF-8 become replacement marks, so a Latin-1 sender is not refused. */
  private static String readString(ByteBuffer bytes, String what) throws OSCParseException {
    int end = bytes.position();
    while (end < bytes.limit() && bytes.get(end) != 0) {
      end++;
    }
    byte[] text = new byte[end - bytes.position()];
    skipPadding(bytes.get(text), end + 1, what);
    return new String(text, UTF_8);
  }

  /** Skips zeros up to the first multiple of 4 that is at least {@code end}. */
  private static void skipPadding(ByteBuffer bytes, int end, String what) throws OSCParseException {
    while (bytes.position() < end || bytes.position() % 4 != 0) {
      if (!bytes.hasRemaining() || bytes.get() != 0) {
        throw new OSCParseException(
            what + " is not padded with zeros to a multiple of 4 bytes, as OSC has it", bytes);
      }
    }
  }

  private static final class Utf8Handler extends StringArgumentHandler {
    @Override
    public String parse(ByteBuffer input) throws OSCParseException {
      return readString(input, "an argument");
    }
  }

  private static final class BlobHandler extends ByteArrayBlobArgumentHandler {
    @Override
    public byte[] parse(ByteBuffer input) throws OSCParseException {
      int size = input.remaining() < 4 ? -1 : input.getInt();
      if (size < 0 || size > input.remaining()) {
        throw new OSCParseException("a blob is cut short", input);
      }
      byte[] blob = new byte[size];
      skipPadding(input.get(blob), input.position(), "a blob");
      return blob;
    }
  }

  /** Its value is whether only zeros follow the last argument. */
  private static final class EndHandler extends NullArgumentHandler {
    @Override
    public Object parse(ByteBuffer input) {
      while (input.hasRemaining()) {
        if (input.get() != 0) {
          return false;
        }
      }
      return true;
    }
  }
}
