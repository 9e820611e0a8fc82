package cellophone.osc;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.Shape;
import cellophone.api.Types;
import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.Probe;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A change of shape that takes long to check must hold up only the client that sent it. */
class SlowShapeTest {
  private enum Transport {
    UDP,
    TCP,
    WEBSOCKET
  }

  private interface Line extends AutoCloseable {
    void send(String address, Object... arguments) throws IOException;

    /** The packets that have come so far, as text. */
    String received() throws IOException;

    @Override
    void close() throws IOException;
  }

  private final CompletableFuture<Boolean> checking = new CompletableFuture<>();
  private final CompletableFuture<Boolean> mayFinish = new CompletableFuture<>();
  private LivePiece live;
  private Tones tones;

  @BeforeEach
  void start() throws IOException {
    Probe slow =
        new Probe(
            "slow",
            setup -> {
              int size = setup.fixed("size", Types.whole(1, 9), 1, "");
              setup.output("out", Shape.values(size), "");
              if (size > 1) {
                checking.complete(true);
                mayFinish.join();
              }
              return tick -> {};
            });
    live = LivePiece.of(Tones.PATCH + "  slow: {type: slow}", slow);
    tones = new Tones(live);
  }

  @AfterEach
  void stop() throws IOException {
    mayFinish.complete(true);
    live.close();
  }

  @ParameterizedTest
  @EnumSource
  void othersGoOnAndTheSendersOrderIsKept(Transport transport) throws IOException {
    try (Line sender = open(transport);
        Line other = open(transport)) {
      sender.send("/slow/size", 2);
      checking.join();
      sender.send("/tones/shift", 12);
      sender.send("/slow/size");
      sender.send("/server/ping");
      other.send("/cells/width");
      other.send("/voice/gain", -3);
      other.send("/server/ping");
      LivePiece.soon().until(() -> other.received().matches("(?s).*/cells/width.*/server/pong.*"));
      assertThat(sender.received()).isEmpty();
      assertThat(tones.fundamental()).isNotEqualTo(440);
      mayFinish.complete(true);
      tones.awaitFundamental(440);
      LivePiece.soon().until(() -> sender.received().matches("(?s).*/slow/size.*/server/pong.*"));
    }
  }

  @ParameterizedTest
  @EnumSource
  void anotherClientsFaderIsHeardMeanwhile(Transport transport) throws IOException {
    try (Line sender = open(transport);
        Line other = open(transport)) {
      sender.send("/slow/size", 2);
      checking.join();
      other.send("/tones/fundamental", 300);
      tones.awaitFundamental(300);
    }
  }

  @Test
  void aClientThatHasFinishedSendingStillGetsItsAnswers() throws IOException {
    try (Socket socket = connect()) {
      write(socket, "/slow/size", 2);
      write(socket, "/server/ping");
      socket.shutdownOutput();
      checking.join();
      live.play(0.1);
      mayFinish.complete(true);
      assertThat(text(socket.getInputStream().readAllBytes())).contains("/server/pong");
    }
  }

  private static String text(byte[] bytes) {
    return new String(bytes, StandardCharsets.ISO_8859_1);
  }

  private static byte[] encode(String address, Object... arguments) {
    return OscClient.encode(OscClient.message(address, arguments));
  }

  private Socket connect() throws IOException {
    return new Socket(InetAddress.getLoopbackAddress(), live.session.oscAddress().getPort());
  }

  private static void write(Socket socket, String address, Object... arguments) throws IOException {
    byte[] packet = encode(address, arguments);
    socket
        .getOutputStream()
        .write(ByteBuffer.allocate(4 + packet.length).putInt(packet.length).put(packet).array());
  }

  private Line open(Transport transport) throws IOException {
    return switch (transport) {
      case UDP -> udp(live.client());
      case TCP -> tcp(connect());
      case WEBSOCKET -> webSocket();
    };
  }

  private static Line udp(OscClient client) {
    StringBuilder received = new StringBuilder();
    return new Line() {
      @Override
      public void send(String address, Object... arguments) {
        client.send(address, arguments);
      }

      @Override
      public String received() {
        client.received().forEach(each -> received.append(each.address()));
        return received.toString();
      }

      @Override
      public void close() {
        client.close();
      }
    };
  }

  private static Line tcp(Socket socket) {
    StringBuilder received = new StringBuilder();
    return new Line() {
      @Override
      public void send(String address, Object... arguments) throws IOException {
        write(socket, address, arguments);
      }

      @Override
      public String received() throws IOException {
        byte[] bytes = socket.getInputStream().readNBytes(socket.getInputStream().available());
        return received.append(text(bytes)).toString();
      }

      @Override
      public void close() throws IOException {
        socket.close();
      }
    };
  }

  private Line webSocket() {
    StringBuilder received = new StringBuilder();
    WebSocket socket =
        HttpClient.newHttpClient()
            .newWebSocketBuilder()
            .buildAsync(
                URI.create(live.url("/").replace("http", "ws")),
                new WebSocket.Listener() {
                  @Override
                  public CompletionStage<?> onBinary(WebSocket from, ByteBuffer data, boolean end) {
                    synchronized (received) {
                      received.append(StandardCharsets.ISO_8859_1.decode(data));
                    }
                    from.request(1);
                    return null;
                  }
                })
            .join();
    return new Line() {
      @Override
      public void send(String address, Object... arguments) {
        socket.sendBinary(ByteBuffer.wrap(encode(address, arguments)), true).join();
      }

      @Override
      public String received() {
        synchronized (received) {
          return received.toString();
        }
      }

      @Override
      public void close() {
        socket.abort();
      }
    };
  }
}
