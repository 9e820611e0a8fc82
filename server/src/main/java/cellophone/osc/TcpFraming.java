package cellophone.osc;

import cellophone.control.BadMessage;
import java.nio.ByteBuffer;

/**
 * Splits a TCP stream into packets, and frames packets for the other direction in the same way.
 *
 * <p>OSC 1.0 puts an int32 size before each packet, and OSC 1.1 uses SLIP (RFC 1055). The first
 * byte received tells them apart, since a size starts with 0. Until then it writes SLIP. One thread
 * may split while another frames.
 */
final class TcpFraming {
  private static final int END = 0xC0;
  private static final int ESCAPE = 0xDB;
  private static final int ESCAPED_END = 0xDC;
  private static final int ESCAPED_ESCAPE = 0xDD;

  /** Takes a packet, which is valid only during the call. */
  @FunctionalInterface
  interface Handler {
    void accept(ByteBuffer packet) throws BadMessage;
  }

  private enum Kind {
    UNKNOWN,
    SLIP,
    SIZE_PREFIX
  }

  private final ByteBuffer packet = ByteBuffer.allocate(Packet.MAX_BYTES + 4);
  private volatile Kind kind = Kind.UNKNOWN;
  private boolean escaped;

  /** Passes on each packet that these bytes complete. After a throw the stream is unusable. */
  void split(ByteBuffer bytes, Handler handler) throws BadMessage {
    while (bytes.hasRemaining()) {
      int next = bytes.get() & 0xFF;
      if (kind == Kind.UNKNOWN) {
        kind = next == 0 ? Kind.SIZE_PREFIX : Kind.SLIP;
        if (next != 0 && next != END && next != '/' && next != '#') {
          throw new BadMessage(
              "", "over TCP, OSC is framed by SLIP or starts with its length in four bytes");
        }
      }
      if (kind == Kind.SIZE_PREFIX ? addPrefixed(next) : addSlip(next)) {
        handler.accept(packet.flip().position(kind == Kind.SIZE_PREFIX ? 4 : 0));
        packet.clear();
      }
    }
  }

  /** Returns whether the byte completes a packet. */
  private boolean addPrefixed(int next) throws BadMessage {
    packet.put((byte) next);
    if (packet.position() == 4 && Integer.compareUnsigned(packet.getInt(0), Packet.MAX_BYTES) > 0) {
      throw Packet.tooLarge();
    }
    return packet.position() >= 4 && packet.position() == 4 + packet.getInt(0);
  }

  /** Returns whether the byte completes a packet. */
  private boolean addSlip(int next) throws BadMessage {
    if (next != END && next != ESCAPE) {
      if (packet.position() == Packet.MAX_BYTES) {
        throw Packet.tooLarge();
      }
      packet.put((byte) (!escaped ? next : next == ESCAPED_END ? END : ESCAPE));
    }
    escaped = next == ESCAPE;
    return next == END && packet.position() > 0;
  }

  /** Returns a framed copy of the packet. */
  ByteBuffer frame(ByteBuffer content) {
    if (kind == Kind.SIZE_PREFIX) {
      return ByteBuffer.allocate(4 + content.remaining())
          .putInt(content.remaining())
          .put(content)
          .flip();
    }
    ByteBuffer framed = ByteBuffer.allocate(2 + 2 * content.remaining()).put((byte) END);
    while (content.hasRemaining()) {
      int next = content.get() & 0xFF;
      if (next == END || next == ESCAPE) {
        framed.put((byte) ESCAPE);
      }
      framed.put((byte) (next == END ? ESCAPED_END : next == ESCAPE ? ESCAPED_ESCAPE : next));
    }
    return framed.put((byte) END).flip();
  }
}
