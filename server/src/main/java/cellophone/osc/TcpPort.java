package cellophone.osc;

import cellophone.control.BadMessage;
import cellophone.control.Switchboard;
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

  private final class Client implements Switchboard.Connection {
    final SocketChannel channel;
    final InetSocketAddress remote;
    final Framing framing = new Framing();
    final Queue<ByteBuffer> waiting = new ArrayDeque<>();
    final SelectionKey key;
    volatile int bytes;

    Client(SocketChannel channel) throws IOException {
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
  private final Set<Client> clients = ConcurrentHashMap.newKeySet();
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
  void listen(Dispatcher dispatcher, Complaints complaints) {
    while (server.isOpen()) {
      try {
        selector.select(
            key -> {
              if (key.attachment() instanceof Client client) {
                serve(client, dispatcher);
              } else {
                accept(dispatcher, complaints);
              }
            });
      } catch (ClosedSelectorException closed) {
        return;
      } catch (IOException | RuntimeException e) {
        complaints.log("a TCP packet could not be handled: " + e);
      }
    }
  }

  private void accept(Dispatcher dispatcher, Complaints complaints) {
    try {
      SocketChannel channel = server.accept();
      if (channel == null) {
        return;
      } else if (!dispatcher.admits(
          ((InetSocketAddress) channel.getRemoteAddress()).getAddress())) {
        channel.close();
      } else if (clients.size() >= OscSettings.MOST_SUBSCRIBERS) {
        complaints.log("turned a TCP connection away, since there are already 64");
        channel.close();
      } else {
        clients.add(new Client(channel));
      }
    } catch (IOException e) {
      complaints.log("a TCP connection failed: " + e.getMessage());
    }
  }

  private void serve(Client client, Dispatcher dispatcher) {
    Party party = new Party(client.remote, client);
    try {
      client.flush();
      if (client.channel.read(incoming.clear()) >= 0 && client.bytes <= MOST_BYTES) {
        client.framing.take(incoming.flip(), packet -> dispatcher.receive(packet, party));
        return;
      }
    } catch (BadMessage e) {
      dispatcher.refuse(e, party);
    } catch (IOException gone) {
      // It is dropped below.
    }
    dispatcher.hangUp(party);
    drop(client);
  }

  private void drop(Client client) {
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
