package cellophone.osc;

import cellophone.control.BadMessage;
import cellophone.control.OscEndpoint;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketOption;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.CancelledKeyException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.util.ArrayDeque;
import java.util.Map;
import java.util.Queue;
import jdk.net.ExtendedSocketOptions;

/** The server's end of one TCP connection. Any thread may send, and none ever blocks. */
final class TcpConnection implements OscEndpoint.Connection {
  private static final int BUSY_BYTES = 1 << 18;

  /** A client that keeps asking and reads no answers is disconnected when this much is unsent. */
  private static final int MAX_UNSENT_BYTES = 1 << 22;

  /** A program that connects for each message sends that, perhaps a ping, and hangs up. */
  private static final int ONE_SHOT_PACKETS = 2;

  private static final long ONE_SHOT_NANOS = 250_000_000;

  /** With these, a client whose cable is pulled is missed after half a minute, not two hours. */
  private static final Map<SocketOption<Integer>, Integer> KEEP_ALIVE =
      Map.of(
          ExtendedSocketOptions.TCP_KEEPIDLE,
          10,
          ExtendedSocketOptions.TCP_KEEPINTERVAL,
          5,
          ExtendedSocketOptions.TCP_KEEPCOUNT,
          4);

  private final SocketChannel channel;
  private final InetSocketAddress remote;
  private final TcpFraming framing = new TcpFraming();
  private final Queue<ByteBuffer> unsent = new ArrayDeque<>();
  private final SelectionKey key;
  private volatile int unsentBytes;
  private long heardAt = System.nanoTime();
  private long packets;
  private volatile boolean hungUpAtOnce;

  /** Registers itself with the selector, as the attachment of its key. */
  TcpConnection(SocketChannel channel, Selector selector) throws IOException {
    this.channel = channel;
    remote = (InetSocketAddress) channel.getRemoteAddress();
    channel
        .setOption(StandardSocketOptions.TCP_NODELAY, true)
        .setOption(StandardSocketOptions.SO_KEEPALIVE, true)
        .configureBlocking(false);
    for (Map.Entry<SocketOption<Integer>, Integer> option : KEEP_ALIVE.entrySet()) {
      if (channel.supportedOptions().contains(option.getKey())) {
        channel.setOption(option.getKey(), option.getValue());
      }
    }
    key = channel.register(selector, SelectionKey.OP_READ, this);
  }

  @Override
  public InetSocketAddress remote() {
    return remote;
  }

  @Override
  public boolean isBusy() {
    return unsentBytes > BUSY_BYTES;
  }

  @Override
  public synchronized void send(ByteBuffer packet) {
    if (unsentBytes <= MAX_UNSENT_BYTES) {
      ByteBuffer framed = framing.frame(packet);
      unsent.add(framed);
      int total = unsentBytes + framed.remaining();
      unsentBytes = total;
      flush();
    }
  }

  /** Writes what the socket will take, and asks the selector to say when it will take more. */
  private synchronized void flush() {
    try {
      for (ByteBuffer first = unsent.peek(); first != null; first = unsent.peek()) {
        int left = unsentBytes - channel.write(first);
        unsentBytes = left;
        if (first.hasRemaining()) {
          break;
        }
        unsent.remove();
      }
      int interest = SelectionKey.OP_READ | (unsent.isEmpty() ? 0 : SelectionKey.OP_WRITE);
      if (key.interestOps() != interest) {
        key.interestOps(interest).selector().wakeup();
      }
    } catch (IOException | CancelledKeyException e) {
      // The client has gone, which the next read finds too.
      unsent.clear();
    }
  }

  /**
   * Writes and reads what the socket is ready for. Only the selector's thread may call it.
   *
   * @return false if the connection has ended
   * @throws BadMessage if the client has broken the framing
   */
  boolean serve(ByteBuffer scratch, TcpFraming.Handler handler) throws BadMessage {
    flush();
    try {
      if (channel.read(scratch.clear()) < 0 || unsentBytes > MAX_UNSENT_BYTES) {
        hungUpAtOnce = packets <= ONE_SHOT_PACKETS && System.nanoTime() - heardAt < ONE_SHOT_NANOS;
        return false;
      }
    } catch (IOException reset) {
      return false;
    }
    framing.split(
        scratch.flip(),
        packet -> {
          packets++;
          handler.accept(packet);
          heardAt = System.nanoTime();
        });
    return true;
  }

  /** When its last whole packet came, or else when it connected. For the selector's thread. */
  long heardAt() {
    return heardAt;
  }

  boolean hasSentPacket() {
    return packets > 0;
  }

  /** Whether it came only to leave a message, as {@code send} and {@code oscsend} do. */
  boolean hasHungUpAtOnce() {
    return hungUpAtOnce;
  }

  void stopReading() {
    key.cancel();
  }

  void close() {
    try {
      channel.close();
      // A registered channel is released only by the next selection.
      key.selector().wakeup();
    } catch (IOException e) {
      // The socket is released all the same.
    }
  }
}
