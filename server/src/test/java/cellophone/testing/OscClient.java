package cellophone.testing;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.illposed.osc.OSCBundle;
import com.illposed.osc.OSCMessage;
import com.illposed.osc.OSCPacket;
import com.illposed.osc.OSCParseException;
import com.illposed.osc.OSCParser;
import com.illposed.osc.OSCSerializeException;
import com.illposed.osc.OSCSerializerAndParserBuilder;
import com.illposed.osc.argument.OSCTimeTag64;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/**
 * A UDP client for tests. It uses JavaOSC, as the server does, so the bytes on the wire are checked
 * elsewhere: against liblo, Pd and the packet vectors.
 */
public final class OscClient implements AutoCloseable {
  /** A message, with the time tag of its bundle (1 without one) and the size of its datagram. */
  public record Received(String address, List<Object> arguments, long tag, int bytes, long nanos) {
    public Object get(int index) {
      return arguments.get(index);
    }

    public int whole(int index) {
      return (Integer) arguments.get(index);
    }
  }

  /** Made on the test's thread, since it may start the logging, which a {@link Log} needs ready. */
  private final OSCParser parser = new OSCSerializerAndParserBuilder().buildParser();

  private final DatagramSocket socket;
  private final int serverPort;
  private final BlockingQueue<Received> incoming = new LinkedBlockingQueue<>();

  public OscClient(int serverPort, int ownPort) throws IOException {
    this(serverPort, new InetSocketAddress(InetAddress.getLoopbackAddress(), ownPort));
  }

  public OscClient(int serverPort, InetSocketAddress own) throws IOException {
    this.serverPort = serverPort;
    socket = new DatagramSocket(own);
    socket.setReceiveBufferSize(1 << 22);
    Daemon.start("test-client", this::listen);
  }

  public static OSCMessage message(String address, Object... arguments) {
    return new OSCMessage(address, List.of(arguments));
  }

  public static long tag(Instant instant) {
    return (instant.getEpochSecond() + 2_208_988_800L) << 32
        | ((long) instant.getNano() << 32) / 1_000_000_000;
  }

  public int port() {
    return socket.getLocalPort();
  }

  public OscClient send(String address, Object... arguments) {
    return send(message(address, arguments));
  }

  public OscClient bundle(long tag, OSCPacket... packets) {
    return send(new OSCBundle(List.of(packets), OSCTimeTag64.valueOf(tag)));
  }

  public OscClient send(OSCPacket packet) {
    return raw(encode(packet));
  }

  public static byte[] encode(OSCPacket packet) {
    ByteBuffer bytes = ByteBuffer.allocate(65_536);
    try {
      new OSCSerializerAndParserBuilder()
          .buildSerializer(new com.illposed.osc.BufferBytesReceiver(bytes))
          .write(packet);
    } catch (OSCSerializeException e) {
      throw new AssertionError(e);
    }
    byte[] written = new byte[bytes.position()];
    bytes.flip().get(written);
    return written;
  }

  public OscClient raw(byte[] bytes) {
    try {
      socket.send(
          new DatagramPacket(bytes, bytes.length, InetAddress.getLoopbackAddress(), serverPort));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return this;
  }

  public Object ask(String address) {
    return send(address).next(address).get(0);
  }

  public JsonNode status() throws IOException {
    return Vectors.JSON.readTree((String) ask("/server/status"));
  }

  /** The next message with that address. Those before it are passed over. */
  public Received next(String address) {
    List<Received> all = upTo(address);
    return all.get(all.size() - 1);
  }

  /** Everything up to and including the next message with that address. */
  public List<Received> upTo(String address) {
    List<Received> all = new ArrayList<>();
    long deadline = System.nanoTime() + 60_000_000_000L;
    try {
      while (all.isEmpty() || !all.get(all.size() - 1).address.equals(address)) {
        Received one = incoming.poll(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
        assertThat(one).as("a message to %s", address).isNotNull();
        all.add(one);
      }
    } catch (InterruptedException e) {
      throw new AssertionError(e);
    }
    return all;
  }

  /** Everything that the server has sent before it answers a ping. */
  public List<Received> drain() {
    List<Received> all = send("/server/ping").upTo("/server/pong");
    return all.subList(0, all.size() - 1);
  }

  /** What has come so far, without a word to the server. */
  public List<Received> received() {
    List<Received> all = new ArrayList<>();
    incoming.drainTo(all);
    return all;
  }

  private void listen() {

    try {
      while (true) {
        byte[] bytes = new byte[4096];
        DatagramPacket datagram = new DatagramPacket(bytes, bytes.length);
        socket.receive(datagram);
        add(
            parser.convert(ByteBuffer.wrap(bytes, 0, datagram.getLength())),
            1,
            datagram.getLength());
      }
    } catch (IOException closed) {
      // The test is over.
    } catch (OSCParseException e) {
      throw new AssertionError(e);
    }
  }

  private void add(OSCPacket packet, long tag, int bytes) {
    if (packet instanceof OSCBundle bundle) {
      bundle.getPackets().forEach(each -> add(each, bundle.getTimestamp().getNtpTime(), bytes));
    } else if (packet instanceof OSCMessage message) {
      incoming.add(
          new Received(
              message.getAddress(), message.getArguments(), tag, bytes, System.nanoTime()));
    }
  }

  @Override
  public void close() {
    socket.close();
  }
}
