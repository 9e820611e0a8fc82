package cellophone.osc;

import cellophone.engine.Health;
import cellophone.patch.Endpoint;
import cellophone.support.Threads;
import java.io.Closeable;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.ClosedSelectorException;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.UnsupportedAddressTypeException;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The server's UDP socket. It is never connected, so an absent listener disturbs nothing. */
final class UdpPort implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(UdpPort.class);
  private static final long LOOKUP_AGAIN_SECONDS = 10;

  private final DatagramChannel channel;
  private final Selector selector;
  private final InetSocketAddress local;
  private final Health health;
  private final ClientErrorLog errorLog;
  private final ScheduledExecutorService lookups =
      Executors.newSingleThreadScheduledExecutor(work -> Threads.create("lookup", work));

  /** For hosts that the listening address cannot reach. Nothing is read from it. */
  private @Nullable DatagramChannel outward;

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

  /** Hands over each datagram with its sender, until the port is closed. */
  void listen(BiConsumer<ByteBuffer, InetSocketAddress> handler) {
    ByteBuffer datagram = ByteBuffer.allocateDirect(Packet.MAX_BYTES);
    while (channel.isOpen()) {
      try {
        if (channel.receive(datagram.clear()) instanceof InetSocketAddress sender) {
          handler.accept(datagram.flip(), sender);
        } else {
          selector.select(key -> {});
        }
      } catch (ClosedChannelException | ClosedSelectorException closed) {
        return;
      } catch (IOException | RuntimeException e) {
        errorLog.log("a packet could not be handled: " + e);
      }
    }
  }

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

  private synchronized DatagramChannel channelFor(InetAddress to) throws IOException {
    InetAddress ours = local.getAddress();
    if (ours.getClass() == to.getClass()
        && (ours.isAnyLocalAddress() || ours.isLoopbackAddress() == to.isLoopbackAddress())) {
      return channel;
    } else if (ours instanceof Inet6Address && ours.isAnyLocalAddress()) {
      return channel;
    } else if (outward == null) {
      outward = DatagramChannel.open().setOption(StandardSocketOptions.SO_BROADCAST, true);
      outward.configureBlocking(false);
    }
    return outward;
  }

  NamedHost receiver(Endpoint endpoint) {
    NamedHost host = new NamedHost(endpoint, this);
    if (host.isNamed()) {
      Future<?> unused =
          lookups.scheduleWithFixedDelay(
              () -> host.lookUp(errorLog), 0, LOOKUP_AGAIN_SECONDS, TimeUnit.SECONDS);
    } else {
      host.lookUp(errorLog);
    }
    return host;
  }

  @Override
  public synchronized void close() {
    lookups.shutdownNow();
    try {
      selector.close();
      channel.close();
      if (outward != null) {
        outward.close();
      }
    } catch (IOException e) {
      LOG.warn("the OSC port did not close: {}", e.getMessage());
    }
  }
}
