package cellophone.osc;

import cellophone.control.AddressSpace;
import cellophone.control.BadMessage;
import cellophone.control.Message;
import cellophone.patch.Endpoint;
import java.io.Closeable;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * The client's end of a TCP connection to a server. Not thread-safe.
 *
 * <p>Unlike UDP, TCP shows at once that a server is absent or has stopped, loses no answer, and is
 * not affected by another program's {@code /server/reply}. The message of every {@link IOException}
 * is meant for the user.
 */
public final class ServerConnection implements Closeable {
  static final Message PING = Message.of("/server/ping");
  static final String PONG = "/server/pong";

  /** How long a server may take to connect, or to answer a ping. */
  static final int TIMEOUT_MILLIS = 10_000;

  private final Endpoint server;
  private final Socket socket = new Socket();
  private final TcpFraming framing = new TcpFraming();
  private final OscEncoder encoder = new OscEncoder();
  private final OscDecoder decoder = new OscDecoder();
  private final byte[] incoming = new byte[1 << 14];
  private final Queue<Message> received = new ArrayDeque<>();
  private boolean hasAnswered;

  public ServerConnection(Endpoint server) throws IOException {
    this.server = server;
    try {
      socket.setTcpNoDelay(true);
      socket.connect(new InetSocketAddress(server.host(), server.port()), TIMEOUT_MILLIS);
      // Retried often enough, a connection to a closed local port is given that very port.
      if (socket.getLocalSocketAddress().equals(socket.getRemoteSocketAddress())) {
        throw new ConnectException("Connection refused");
      }
    } catch (IOException e) {
      socket.close();
      throw new IOException(
          "there is no server at %s: %s"
              .formatted(
                  server, e instanceof UnknownHostException ? "no such host" : e.getMessage()),
          e);
    }
  }

  /**
   * Sends a message, and returns its answers once the server has handled it.
   *
   * @throws BadMessage if the server refuses it
   */
  public List<Message> request(Message message) throws IOException, BadMessage {
    // The server handles a connection's messages in order, so this ping's pong ends the answers.
    send(message);
    send(PING);
    return answersTo(message);
  }

  /** Like {@link #request}, as its last. It hangs up at once, so that a note outlasts it. */
  public List<Message> requestAndHangUp(Message message) throws IOException, BadMessage {
    send(message);
    send(PING);
    try {
      socket.shutdownOutput();
    } catch (SocketException e) {
      throw closed();
    }
    return answersTo(message);
  }

  private List<Message> answersTo(Message message) throws IOException, BadMessage {
    int pongsAsked = AddressSpace.canonical(message.address()).equals(PING.address()) ? 1 : 0;
    List<Message> answers = new ArrayList<>();
    while (true) {
      Message answer = receive(TIMEOUT_MILLIS);
      if (answer == null) {
        throw noAnswer();
      } else if (answer.address().equals(PONG) && pongsAsked-- == 0) {
        return answers;
      }
      answers.add(answer);
    }
  }

  void send(Message message) throws IOException, BadMessage {
    ByteBuffer packet = encoder.encode(message);
    if (packet == null) {
      throw message.refuse("the message is larger than the limit of 64 KB");
    }
    ByteBuffer framed = framing.frame(packet);
    try {
      socket.getOutputStream().write(framed.array(), framed.arrayOffset(), framed.limit());
    } catch (SocketException e) {
      throw closed();
    }
  }

  /**
   * Returns the next message, or null if nothing has come for that long.
   *
   * @throws BadMessage if the message is a refusal
   */
  @Nullable Message receive(int timeoutMillis) throws IOException, BadMessage {
    while (received.isEmpty()) {
      if (!read(timeoutMillis)) {
        return null;
      }
    }
    Message message = received.remove();
    if (message.address().equals(Message.ERROR) && message.arguments().size() == 2) {
      throw new BadMessage(
          message.arguments().get(0).toString(), message.arguments().get(1).toString());
    }
    return message;
  }

  /** Returns false on a timeout. */
  private boolean read(int timeoutMillis) throws IOException {
    try {
      socket.setSoTimeout(timeoutMillis);
      int count = socket.getInputStream().read(incoming);
      if (count < 0) {
        throw closed();
      }
      framing.split(ByteBuffer.wrap(incoming, 0, count), packet -> add(decoder.decode(packet)));
      hasAnswered = true;
      return true;
    } catch (SocketTimeoutException e) {
      return false;
    } catch (SocketException e) {
      throw closed();
    } catch (BadMessage e) {
      throw new IOException(server + " does not answer in OSC; is that the server's OSC port?", e);
    }
  }

  private void add(Packet packet) {
    if (packet instanceof Packet.Bundle bundle) {
      bundle.elements().forEach(this::add);
    } else {
      received.add(((Packet.Single) packet).message());
    }
  }

  IOException noAnswer() {
    return new IOException("the server at " + server + " does not answer");
  }

  private IOException closed() {
    return new IOException(
        "the server at %s has closed the connection%s"
            .formatted(server, hasAnswered ? "" : "; is this machine in its osc.allow?"));
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
