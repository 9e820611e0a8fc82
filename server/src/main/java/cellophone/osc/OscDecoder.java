package cellophone.osc;

import static java.nio.charset.StandardCharsets.UTF_8;

import cellophone.control.BadMessage;
import cellophone.control.Message;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;

/** Reads OSC 1.0 and 1.1. Every length is checked, and a packet is taken whole or not at all. */
final class OscDecoder {
  static final int LARGEST = 65_536;
  private static final int DEEPEST = 16;
  static final long BUNDLE = ByteBuffer.wrap("#bundle\0".getBytes(UTF_8)).getLong();

  private final ByteBuffer bytes;
  private String address = "";

  private OscDecoder(ByteBuffer bytes) {
    this.bytes = bytes;
  }

  /** Reads all that remains of the buffer. */
  static Packet decode(ByteBuffer bytes) throws BadMessage {
    return new OscDecoder(bytes.slice()).packet(1);
  }

  private Packet packet(int depth) throws BadMessage {
    int size = bytes.remaining();
    if (size == 0) {
      throw refuse("the packet is empty");
    } else if (size >= 8 && bytes.getLong(0) == BUNDLE) {
      return bundle(depth);
    } else if (size >= 8 && bytes.getInt(0) == size - 4) {
      throw refuse("the packet starts with its length, as over TCP; over UDP, leave that out");
    }
    return new Packet.Single(message());
  }

  private Packet bundle(int depth) throws BadMessage {
    if (depth > DEEPEST) {
      throw refuse("bundles are nested deeper than the limit of " + DEEPEST);
    }
    long timeTag = need(16, "the bundle").position(8).getLong();
    List<Packet> elements = new ArrayList<>();
    while (bytes.hasRemaining()) {
      int size = need(4, "the bundle").getInt();
      ByteBuffer element = need(size, "the bundle").slice(bytes.position(), size);
      elements.add(new OscDecoder(element).packet(depth + 1));
      bytes.position(bytes.position() + size);
    }
    return new Packet.Bundle(timeTag, elements);
  }

  private Message message() throws BadMessage {
    if (bytes.get(bytes.limit() - 1) == '\n' && bytes.get(Math.max(0, bytes.limit() - 2)) == ';') {
      if (IntStream.range(0, bytes.limit()).allMatch(at -> bytes.get(at) != 0)) {
        throw refuse("this is text, not OSC; in Pd, use [oscformat] and [netsend -u -b]");
      }
    }
    address = string("the address");
    if (!address.startsWith("/")) {
      throw refuse("an address starts with /");
    } else if (address.chars().anyMatch(c -> c <= ' ')) {
      throw refuse("an address has no spaces; send the value as an argument");
    } else if (!bytes.hasRemaining()) {
      return Message.of(address);
    } else if (bytes.get(bytes.position()) != ',') {
      throw refuse("the arguments have no type tags");
    }
    String tags = string("the type tags");
    Deque<List<Object>> open = new ArrayDeque<>();
    List<Object> arguments = new ArrayList<>();
    for (int i = 1; i < tags.length(); i++) {
      char tag = tags.charAt(i);
      if (tag == '[' && open.size() < DEEPEST) {
        open.push(arguments);
        arguments = new ArrayList<>();
      } else if (tag == ']' && !open.isEmpty()) {
        open.element().add(arguments);
        arguments = open.pop();
      } else {
        arguments.add(argument(tag));
      }
    }
    if (!open.isEmpty()) {
      throw refuse("an array is never closed");
    }
    while (bytes.hasRemaining()) {
      if (bytes.get() != 0) {
        throw refuse("there are more arguments than type tags");
      }
    }
    return new Message(address, arguments);
  }

  private Object argument(char tag) throws BadMessage {
    String what = "an argument";
    return switch (tag) {
      case 'i', 'r', 'm' -> need(4, what).getInt();
      case 'f' -> need(4, what).getFloat();
      case 'h', 't' -> need(8, what).getLong();
      case 'd' -> need(8, what).getDouble();
      case 's', 'S' -> string(what);
      case 'c' -> String.valueOf((char) need(4, what).getInt());
      case 'b' -> blob();
      case 'T' -> true;
      case 'F' -> false;
      case 'N' -> Message.Blank.NIL;
      case 'I' -> Message.Blank.IMPULSE;
      case '[', ']' -> throw refuse("the arrays do not pair up, or are nested too deep");
      default -> throw refuse("there is no type tag '" + tag + "'");
    };
  }

  private byte[] blob() throws BadMessage {
    int size = need(4, "a blob").getInt();
    need(size, "a blob");
    return padded(size, (size + 3) & ~3, "a blob");
  }

  private String string(String what) throws BadMessage {
    int end = bytes.position();
    while (end < bytes.limit() && bytes.get(end) != 0) {
      end++;
    }
    int length = end - bytes.position();
    byte[] text = padded(length, (length + 4) & ~3, what);
    return new String(text, UTF_8);
  }

  private byte[] padded(int length, int padded, String what) throws BadMessage {
    byte[] content = new byte[length];
    if (padded <= bytes.remaining()) {
      bytes.get(content);
      int filled = length;
      while (filled < padded && bytes.get() == 0) {
        filled++;
      }
      if (filled == padded) {
        return content;
      }
    }
    throw refuse(what + " is not padded with zeros to a multiple of 4 bytes, as OSC has it");
  }

  private ByteBuffer need(int size, String what) throws BadMessage {
    if (size < 0 || size > bytes.remaining()) {
      throw refuse(what + " is cut short");
    }
    return bytes;
  }

  private BadMessage refuse(String why) {
    return new BadMessage(address, why);
  }
}
