package cellophone.osc;

import cellophone.control.BadMessage;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * Reads a packet of OSC 1.0 or 1.1, whole or not at all. Not thread-safe.
 *
 * <p>Bundles are walked here, because JavaOSC's walk has no depth limit and overflows the stack.
 * Each message goes to {@link MessageParser}.
 */
final class OscDecoder {
  private static final int MAX_BUNDLE_DEPTH = 16;

  private final MessageParser messages = new MessageParser();

  /** Reads all that remains of the buffer. The result shares no memory with it. */
  Packet decode(ByteBuffer bytes) throws BadMessage {
    if (bytes.remaining() > Packet.MAX_BYTES) {
      throw Packet.tooLarge();
    }
    return packet(bytes.slice(), 1);
  }

  private Packet packet(ByteBuffer bytes, int depth) throws BadMessage {
    int size = bytes.remaining();
    if (size == 0) {
      throw refuse("the packet is empty");
    } else if (size >= 8 && bytes.getLong(0) == Packet.BUNDLE_MARK) {
      return bundle(bytes, depth);
    } else if (size >= 8 && bytes.getInt(0) == size - 4) {
      throw refuse("the packet starts with its length, as over TCP; over UDP, leave that out");
    } else if (isPdText(bytes)) {
      throw refuse("this is text, not OSC; in Pd, use [oscformat] and [netsend -u -b]");
    }
    return new Packet.Single(messages.parse(bytes));
  }

  /** The layout is the mark, a time tag, and then each element after its size as an int32. */
  private Packet bundle(ByteBuffer bytes, int depth) throws BadMessage {
    if (depth > MAX_BUNDLE_DEPTH) {
      throw refuse("bundles are nested deeper than the limit of " + MAX_BUNDLE_DEPTH);
    }
    long timeTag = require(bytes, 16).position(8).getLong();
    List<Packet> elements = new ArrayList<>();
    while (bytes.hasRemaining()) {
      int size = require(bytes, 4).getInt();
      elements.add(packet(require(bytes, size).slice(bytes.position(), size), depth + 1));
      bytes.position(bytes.position() + size);
    }
    return new Packet.Bundle(timeTag, elements);
  }

  /** Without {@code -b}, Pd's {@code netsend} sends text that ends in a semicolon and a newline. */
  private static boolean isPdText(ByteBuffer bytes) {
    int size = bytes.limit();
    boolean text = size >= 2 && bytes.get(size - 2) == ';' && bytes.get(size - 1) == '\n';
    for (int i = 0; text && i < size; i++) {
      text = bytes.get(i) != 0;
    }
    return text;
  }

  private static ByteBuffer require(ByteBuffer bundle, int size) throws BadMessage {
    if (size < 0 || size > bundle.remaining()) {
      throw refuse("the bundle is cut short");
    }
    return bundle;
  }

  private static BadMessage refuse(String why) {
    return new BadMessage("", why);
  }
}
