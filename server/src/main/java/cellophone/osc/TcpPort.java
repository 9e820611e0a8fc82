package cellophone.osc;

import cellophone.control.BadMessage;
import cellophone.control.OscEndpoint;
import cellophone.patch.OscSettings;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.CancelledKeyException;
import java.nio.channels.ClosedSelectorException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** OSC over TCP. One thread serves all connections, and waits for none of them. */
final class TcpPort implements Closeable {
  private static final int BUSY_BYTES = 1 << 18;

  /** A client that sends questions and reads no answers is cut off here. */
  private static final int MOST_BYTES = 1 << 22;

  private final class TcpConnection implements OscEndpoint.Connection {
    final SocketChannel channel;
    final InetSocketAddress remote;
    final TcpFraming framing = new TcpFraming();
    final Queue<ByteBuffer> waiting = new ArrayDeque<>();
    final SelectionKey key;
    volatile int bytes;

    TcpConnection(SocketChannel channel) throws IOException {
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
      return bytes > BUSY_BYTES;
    }

    @Override
    public synchronized void send(ByteBuffer packet) {
      if (bytes <= MOST_BYTES) {
        ByteBuffer framed = framing.frame(packet);
        waiting.add(framed);
        int more = bytes + framed.remaining();
        bytes = more;
        flush();
      }
    }

    synchronized void flush() {
      try {
        for (ByteBuffer first = waiting.peek(); first != null; first = waiting.peek()) {
          int left = bytes - channel.write(first);
          bytes = left;
          if (first.hasRemaining()) {
            break;
          }
          waiting.remove();
        }
        int wanted = SelectionKey.OP_READ | (waiting.isEmpty() ? 0 : SelectionKey.OP_WRITE);
        if (key.interestOps() != wanted) {
          key.interestOps(wanted).selector().wakeup();
        }
      } catch (IOException | CancelledKeyException gone) {
        // The serving thread sees that too.
        waiting.clear();
      }
    }
  }

  private final ServerSocketChannel server;
  private final Selector selector;
  private final Set<TcpConnection> clients = ConcurrentHashMap.newKeySet();
  private final ByteBuffer incoming = ByteBuffer.allocate(1 << 14);

  TcpPort(InetSocketAddress address) throws IOException {
    server = ServerSocketChannel.open(UdpPort.family(address.getAddress()));
    try {
      server
          .setOption(StandardSocketOptions.SO_REUSEADDR, true)
          .bind(address)
          .configureBlocking(false);
    } catch (IOException e) {
      server.close();
      throw e;
    }
    selector = Selector.open();
    server.register(selector, SelectionKey.OP_ACCEPT);
  }

  /** Serves until the port is closed. */
  void listen(Dispatcher dispatcher, ClientErrorLog errorLog) {
    while (server.isOpen()) {
      try {
        selector.select(
            key -> {
              if (key.attachment() instanceof TcpConnection client) {
                serve(client, dispatcher);
              } else {
                accept(dispatcher, errorLog);
              }
            });
      } catch (ClosedSelectorException closed) {
        return;
      } catch (IOException | RuntimeException e) {
        errorLog.log("a TCP packet could not be handled: " + e);
      }
    }
  }

  private void accept(Dispatcher dispatcher, ClientErrorLog errorLog) {
    try {
      SocketChannel channel = server.accept();
      if (channel == null) {
        return;
      } else if (!dispatcher.admits(
          ((InetSocketAddress) channel.getRemoteAddress()).getAddress())) {
        channel.close();
      } else if (clients.size() >= OscSettings.MAX_SUBSCRIBERS) {
        errorLog.log("turned a TCP connection away, since there are already 64");
        channel.close();
      } else {
        clients.add(new TcpConnection(channel));
      }
    } catch (IOException e) {
      errorLog.log("a TCP connection failed: " + e.getMessage());
    }
  }

  private void serve(TcpConnection connection, Dispatcher dispatcher) {
    Client client = new Client(connection.remote, connection);
    try {
      connection.flush();
      if (connection.channel.read(incoming.clear()) >= 0 && connection.bytes <= MOST_BYTES) {
        connection.framing.take(incoming.flip(), packet -> dispatcher.receive(packet, client));
        return;
      }
    } catch (BadMessage e) {
      dispatcher.refuse(e, client);
    } catch (IOException gone) {
      // It is dropped below.
    }
    dispatcher.hangUp(client);
    drop(connection);
  }

  private void drop(TcpConnection client) {
    clients.remove(client);
    try {
      client.channel.close();
    } catch (IOException gone) {
      // There is nothing more to do for it.
    }
  }

  @Override
  public void close() throws IOException {
    server.close();
    selector.close();
    List.copyOf(clients).forEach(this::drop);
  }
}
