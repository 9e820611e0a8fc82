package cellophone.osc;

import cellophone.control.BadMessage;
import java.nio.ByteBuffer;
import java.util.function.Consumer;

/**
 * Finds the packets in a TCP stream, and frames answers likewise. The first byte tells which
 * framing it has.
 */
final class TcpFraming {
  private static final int END = 0xC0;
  private static final int ESCAPE = 0xDB;
  private static final int ESCAPED_END = 0xDC;
  private static final int ESCAPED_ESCAPE = 0xDD;

  private enum Kind {
    UNKNOWN,
    SLIP,
    LENGTH
  }

  private final ByteBuffer packet = ByteBuffer.allocate(Packet.MAX_BYTES + 4);
  private volatile Kind kind = Kind.UNKNOWN;
  private boolean escaped;

  /** Hands over each whole packet. It throws if the stream cannot be followed any further. */
  void take(ByteBuffer bytes, Consumer<ByteBuffer> handler) throws BadMessage {
    while (bytes.hasRemaining()) {
      int next = bytes.get() & 0xFF;
      if (kind == Kind.UNKNOWN) {
        kind = next == 0 ? Kind.LENGTH : Kind.SLIP;
        if (next != 0 && next != END && next != '/' && next != '#') {
          throw new BadMessage(
              "", "over TCP, OSC is framed by SLIP or starts with its length in four bytes");
        }
      }
      if (kind == Kind.LENGTH ? counted(next) : slipped(next)) {
        handler.accept(packet.flip().position(kind == Kind.LENGTH ? 4 : 0));
        packet.clear();
      }
    }
  }

  private boolean counted(int next) throws BadMessage {
    packet.put((byte) next);
    if (packet.position() == 4 && Integer.compareUnsigned(packet.getInt(0), Packet.MAX_BYTES) > 0) {
      throw tooLarge();
    }
    return packet.position() >= 4 && packet.position() == 4 + packet.getInt(0);
  }

  private boolean slipped(int next) throws BadMessage {
    if (next != END && next != ESCAPE) {
      if (packet.position() == Packet.MAX_BYTES) {
        throw tooLarge();
      }
      packet.put((byte) (!escaped ? next : next == ESCAPED_END ? END : ESCAPE));
    }
    escaped = next == ESCAPE;
    return next == END && packet.position() > 0;
  }

  private static BadMessage tooLarge() {
    return new BadMessage("", "a packet is larger than the limit of 64 KB");
  }

  /** A framed copy. */
  ByteBuffer frame(ByteBuffer content) {
    if (kind == Kind.LENGTH) {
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
