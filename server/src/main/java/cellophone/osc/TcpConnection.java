package cellophone.osc;

import cellophone.control.BadMessage;
import cellophone.control.OscEndpoint;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.CancelledKeyException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.util.ArrayDeque;
import java.util.Queue;

/** The server's end of one TCP connection. Any thread may send, and none ever blocks. */
final class TcpConnection implements OscEndpoint.Connection {
  private static final int BUSY_BYTES = 1 << 18;

  /** A client that keeps asking and reads no answers is disconnected at this backlog. */
  private static final int MAX_BACKLOG_BYTES = 1 << 22;

  private final SocketChannel channel;
  private final InetSocketAddress remote;
  private final TcpFraming framing = new TcpFraming();
  private final Queue<ByteBuffer> backlog = new ArrayDeque<>();
  private final SelectionKey key;
  private volatile int backlogBytes;

  /** Registers itself with the selector, as the attachment of its key. */
  TcpConnection(SocketChannel channel, Selector selector) throws IOException {
    this.channel = channel;
    remote = (InetSocketAddress) channel.getRemoteAddress();
    channel
        .setOption(StandardSocketOptions.TCP_NODELAY, true)
        .setOption(StandardSocketOptions.SO_KEEPALIVE, true)
        .configureBlocking(false);
    key = channel.register(selector, SelectionKey.OP_READ, this);
  }

  @Override
  public InetSocketAddress remote() {
    return remote;
  }

  @Override
  public boolean isBusy() {
    return backlogBytes > BUSY_BYTES;
  }

  @Override
  public synchronized void send(ByteBuffer packet) {
    if (backlogBytes <= MAX_BACKLOG_BYTES) {
      ByteBuffer framed = framing.frame(packet);
      backlog.add(framed);
      int total = backlogBytes + framed.remaining();
      backlogBytes = total;
      flush();
    }
  }

  /** Writes what the socket will take, and asks the selector to say when it will take more. */
  private synchronized void flush() {
    try {
      for (ByteBuffer first = backlog.peek(); first != null; first = backlog.peek()) {
        int left = backlogBytes - channel.write(first);
        backlogBytes = left;
        if (first.hasRemaining()) {
          break;
        }
        backlog.remove();
      }
      int interest = SelectionKey.OP_READ | (backlog.isEmpty() ? 0 : SelectionKey.OP_WRITE);
      if (key.interestOps() != interest) {
        key.interestOps(interest).selector().wakeup();
      }
    } catch (IOException | CancelledKeyException e) {
      // The client has gone, which the next read finds too.
      backlog.clear();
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
      if (channel.read(scratch.clear()) < 0 || backlogBytes > MAX_BACKLOG_BYTES) {
        return false;
      }
    } catch (IOException reset) {
      return false;
    }
    framing.split(scratch.flip(), handler);
    return true;
  }

  void close() {
    try {
      channel.close();
    } catch (IOException e) {
      // The socket is released all the same.
    }
  }
}
