package cellophone.osc;

import cellophone.control.BadMessage;
import cellophone.support.ThreadJob;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** The server's TCP socket and its connections. One thread serves them all through a selector. */
final class TcpPort implements Closeable {
  /** Of connections without a subscription. Those with one have the limit of all subscribers. */
  private static final int MAX_UNSUBSCRIBED = 64;

  /** Up to this many connections that have sent nothing are taken to be about to. */
  private static final int MAX_STARTING = 8;

  private final ServerSocketChannel server;
  private final Selector selector;
  private final ClientErrorLog errorLog;
  private final Set<TcpConnection> connections = ConcurrentHashMap.newKeySet();
  private final ByteBuffer scratch = ByteBuffer.allocate(1 << 14);

  TcpPort(InetSocketAddress address, ClientErrorLog errorLog) throws IOException {
    this.errorLog = errorLog;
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

  /** The job that accepts connections, and passes their packets to the dispatcher. */
  ThreadJob job(Dispatcher dispatcher) {
    return new ThreadJob() {
      @Override
      public long step() throws IOException {
        selector.select();
        for (Iterator<SelectionKey> keys = selector.selectedKeys().iterator(); keys.hasNext(); ) {
          Object attachment = keys.next().attachment();
          keys.remove();
          if (attachment instanceof TcpConnection connection) {
            serve(connection, dispatcher);
          } else {
            accept(dispatcher);
          }
        }
        return 0;
      }

      @Override
      public void unblock() {
        selector.wakeup();
      }
    };
  }

  private void accept(Dispatcher dispatcher) throws IOException {
    SocketChannel channel = server.accept();
    if (channel == null) {
      return;
    }
    boolean kept = false;
    try {
      if (!dispatcher.admits(((InetSocketAddress) channel.getRemoteAddress()).getAddress())) {
        return;
      }
      makeRoom(dispatcher);
      kept = connections.add(new TcpConnection(channel, selector));
    } catch (IOException e) {
      errorLog.log("a TCP connection failed: " + e.getMessage());
    } finally {
      if (!kept) {
        channel.close();
      }
    }
  }

  /**
   * At the limit, closes the connection that has been silent longest, so that none is turned away.
   */
  private void makeRoom(Dispatcher dispatcher) {
    List<TcpConnection> unsubscribed =
        connections.stream().filter(each -> !dispatcher.isSubscriber(Client.of(each))).toList();
    if (unsubscribed.size() >= MAX_UNSUBSCRIBED) {
      List<TcpConnection> mute =
          unsubscribed.stream().filter(each -> !each.hasSentPacket()).toList();
      long now = System.nanoTime();
      TcpConnection oldest =
          Collections.max(
              mute.size() > MAX_STARTING ? mute : unsubscribed,
              Comparator.comparingLong(each -> now - each.heardAt()));
      errorLog.log("closed the longest silent of 64 TCP connections to make room for another");
      connections.remove(oldest);
      oldest.close();
      disconnect(oldest, dispatcher);
    }
  }

  /** Any throw ends the connection, since its stream is left in the middle of a packet. */
  private void serve(TcpConnection connection, Dispatcher dispatcher) {
    Client client = Client.of(connection);
    boolean open = false;
    try {
      open = connection.serve(scratch, packet -> dispatcher.receive(packet, client));
    } catch (BadMessage e) {
      dispatcher.refuse(e, client);
    } finally {
      if (!open) {
        disconnect(connection, dispatcher);
      }
    }
  }

  /** The socket stays open for the answers to messages that are still in the backlog. */
  private void disconnect(TcpConnection connection, Dispatcher dispatcher) {
    connection.stopReading();
    dispatcher.disconnect(
        Client.of(connection),
        () -> {
          connections.remove(connection);
          connection.close();
        });
  }

  @Override
  public void close() throws IOException {
    server.close();
    selector.close();
    connections.forEach(TcpConnection::close);
  }
}
