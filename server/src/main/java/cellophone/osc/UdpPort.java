package cellophone.osc;

import cellophone.engine.Health;
import cellophone.patch.Endpoint;
import cellophone.support.ThreadJob;
import java.io.Closeable;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.UnsupportedAddressTypeException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The server's UDP socket. It is never connected, so sending to a closed port causes no error. */
final class UdpPort implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(UdpPort.class);

  private final DatagramChannel channel;
  private final Selector selector;
  private final InetSocketAddress local;
  private final Health health;
  private final ClientErrorLog errorLog;

  /** Sends to hosts that the listening address cannot reach. It is opened when first needed. */
  private @Nullable DatagramChannel sendOnly;

  UdpPort(String host, int port, Health health, ClientErrorLog errorLog) throws IOException {
    this.health = health;
    this.errorLog = errorLog;
    InetAddress address;
    try {
      address = InetAddress.getByName(host);
    } catch (UnknownHostException e) {
      throw new IOException("cannot listen on '" + host + "': there is no such host", e);
    }
    channel = DatagramChannel.open(family(address));
    try {
      channel.setOption(StandardSocketOptions.SO_RCVBUF, 1 << 21);
      channel.bind(new InetSocketAddress(address, port)).configureBlocking(false);
    } catch (IOException e) {
      channel.close();
      throw cannotListen(host, port, e);
    }
    local = (InetSocketAddress) channel.getLocalAddress();
    selector = Selector.open();
    channel.register(selector, SelectionKey.OP_READ);
  }

  static StandardProtocolFamily family(InetAddress address) {
    return address instanceof Inet4Address
        ? StandardProtocolFamily.INET
        : StandardProtocolFamily.INET6;
  }

  static IOException cannotListen(String host, int port, IOException cause) {
    return new IOException(
        "cannot listen for OSC on %s: %s; choose another with --osc-port or --listen"
            .formatted(new Endpoint(host, port), cause.getMessage()),
        cause);
  }

  InetSocketAddress local() {
    return local;
  }

  /** The job that passes each datagram to the dispatcher. A throw loses only that datagram. */
  ThreadJob job(Dispatcher dispatcher) {
    ByteBuffer datagram = ByteBuffer.allocateDirect(Packet.MAX_BYTES);
    return new ThreadJob() {
      @Override
      public long step() throws IOException {
        if (channel.receive(datagram.clear()) instanceof InetSocketAddress sender) {
          dispatcher.receive(datagram.flip(), new Client(sender, null));
        } else {
          selector.select(key -> {});
        }
        return 0;
      }

      @Override
      public void unblock() {
        selector.wakeup();
      }
    };
  }

  /** For any thread. It never waits: a datagram that cannot go out is counted as dropped. */
  void send(ByteBuffer packet, InetSocketAddress to) {
    try {
      if (channelFor(to.getAddress()).send(packet, to) == 0) {
        health.dropped.incrementAndGet();
      }
    } catch (ClosedChannelException closed) {
      // The server is stopping.
    } catch (IOException | UnsupportedAddressTypeException e) {
      health.dropped.incrementAndGet();
      errorLog.log(
          "cannot send to " + to.getHostString() + ":" + to.getPort() + ": " + e.getMessage());
    }
  }

  /** Like {@link #send}, for a host that the patch names, which may be a broadcast address. */
  void sendOrThrow(ByteBuffer packet, InetSocketAddress to) throws IOException {
    int sent;
    try {
      sent = channelFor(to.getAddress()).send(packet, to);
    } catch (ClosedChannelException closed) {
      // The server is stopping.
      return;
    } catch (IOException | UnsupportedAddressTypeException e) {
      // The listening socket may not broadcast, since any sender can have it reply.
      sent = sendOnly().send(packet, to);
    }
    if (sent == 0) {
      health.dropped.incrementAndGet();
    }
  }

  /** Whether a datagram to that address would come to this socket. */
  boolean isAt(InetSocketAddress to) {
    InetAddress host = to.getAddress();
    if (to.getPort() != local.getPort()) {
      return false;
    } else if (host.equals(local.getAddress()) || host.isAnyLocalAddress()) {
      return true;
    }
    try {
      return local.getAddress().isAnyLocalAddress()
          && (host.isLoopbackAddress() || NetworkInterface.getByInetAddress(host) != null);
    } catch (SocketException unknown) {
      return false;
    }
  }

  private synchronized DatagramChannel channelFor(InetAddress to) throws IOException {
    InetAddress listening = local.getAddress();
    if (listening.getClass() == to.getClass()
        && (listening.isAnyLocalAddress()
            || listening.isLoopbackAddress() == to.isLoopbackAddress())) {
      return channel;
    } else if (listening instanceof Inet6Address && listening.isAnyLocalAddress()) {
      return channel;
    }
    return sendOnly();
  }

  private synchronized DatagramChannel sendOnly() throws IOException {
    if (sendOnly == null) {
      sendOnly = DatagramChannel.open().setOption(StandardSocketOptions.SO_BROADCAST, true);
      sendOnly.configureBlocking(false);
    }
    return sendOnly;
  }

  @Override
  public synchronized void close() {

    try {
      selector.close();
      channel.close();
      if (sendOnly != null) {
        sendOnly.close();
      }
    } catch (IOException e) {
      LOG.warn("the OSC port did not close: {}", e.getMessage());
    }
  }
}
