package cellophone.osc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cellophone.control.BadMessage;
import cellophone.control.Message;
import cellophone.control.OscEndpoint;
import cellophone.patch.Endpoint;
import cellophone.stream.PlaybackClock;
import cellophone.stream.Streams;
import cellophone.support.TimeSource;
import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.Piece;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

/** Makes the OSC threads throw in the middle of their work. */
class OscThreadFailureTest {
  /** Throws once on each thread that is named, at its next reading of the clock. */
  private static final class FailingClock implements TimeSource {
    final Set<String> threads = ConcurrentHashMap.newKeySet();

    @Override
    public long nanos() {
      if (threads.remove(Thread.currentThread().getName())) {
        throw new OutOfMemoryError("for a test");
      }
      return System.nanoTime();
    }

    @Override
    public Instant wall() {
      return Instant.now();
    }
  }

  /** Throws instead of taking the first message to each address that is named. */
  private static final class FailingConnection implements OscEndpoint.Connection {
    final Set<String> addresses = ConcurrentHashMap.newKeySet();
    final List<Message> received = new CopyOnWriteArrayList<>();
    volatile Runnable afterEach = () -> {};

    @Override
    public InetSocketAddress remote() {
      return new InetSocketAddress(InetAddress.getLoopbackAddress(), 1);
    }

    @Override
    public void send(ByteBuffer bytes) {
      Packet packet;
      try {
        packet = new OscDecoder().decode(bytes);
      } catch (BadMessage e) {
        throw new AssertionError(e);
      }
      packet = packet instanceof Packet.Bundle bundle ? bundle.elements().get(0) : packet;
      Message message = ((Packet.Single) packet).message();
      if (addresses.remove(message.address())) {
        throw new OutOfMemoryError("for a test");
      }
      received.add(message);
      afterEach.run();
    }

    @Override
    public boolean isBusy() {
      return false;
    }
  }

  private final FailingClock clock = new FailingClock();

  @Test
  void theUdpThreadLosesOnlyTheDatagramThatItWasHandling() throws IOException {
    try (LivePiece live = new LivePiece(Tones.PATCH, null, clock);
        OscClient client = live.client()) {
      Tones tones = new Tones(live);
      clock.threads.add("cellophone-osc-in");
      client.send("/tones/fundamental", 300).send("/tones/shift", 12);
      live.awaitProblem("osc-in");
      tones.awaitFundamental(440);
    }
  }

  @Test
  void theTcpThreadClosesOnlyTheConnectionThatItWasReading() throws Exception {
    try (LivePiece live = new LivePiece(Tones.PATCH, null, clock)) {
      Tones tones = new Tones(live);
      Endpoint server = new Endpoint("127.0.0.1", live.session.oscAddress().getPort());
      try (ServerConnection unlucky = new ServerConnection(server);
          ServerConnection other = new ServerConnection(server)) {
        unlucky.request(ServerConnection.PING);
        other.request(ServerConnection.PING);
        clock.threads.add("cellophone-osc-tcp");
        assertThatThrownBy(() -> unlucky.request(Message.of("/tones/fundamental", 300)))
            .hasMessageContaining("has closed the connection");
        live.awaitProblem("osc-tcp");
        other.request(Message.of("/tones/shift", 12));
        tones.awaitFundamental(440);
      }
    }
  }

  @Test
  void theSendingThreadStillDeliversTheValueAndTheStreamThatItFailedOn() throws IOException {
    try (LivePiece live = LivePiece.of(Tones.PATCH);
        OscClient player = live.client();
        Streams streams = new Streams(live.engine());
        OscServer server = startSecondServer(live, streams)) {
      FailingConnection client = new FailingConnection();
      server.receive(client, Message.of("/server/subscribe", "/tones", "sync", "timetag"));
      LivePiece.soon()
          .until(() -> client.received.contains(Message.of("/tones/fundamental", 220f)));
      client.addresses.addAll(List.of("/tones/fundamental", "/tones/partials"));
      player.send("/tones/fundamental", 300);
      live.awaitProblem("osc-out");
      LivePiece.soon()
          .untilAsserted(
              () ->
                  assertThat(client.received)
                      .contains(
                          Message.of("/tones/fundamental", 300f),
                          Message.of("/tones/partials", 0, 300f, 0.5f, 600f, 0.25f)));
      assertThat(client.addresses).isEmpty();
    }
  }

  @Test
  void aConnectionThatEndsWithinASendIsNoFailure() throws IOException {
    try (LivePiece live = LivePiece.of(Tones.PATCH);
        Streams streams = new Streams(live.engine());
        OscServer server = startSecondServer(live, streams)) {
      FailingConnection client = new FailingConnection();
      client.afterEach = () -> server.disconnect(client);
      server.receive(
          client, Message.of("/server/subscribe", "/*/{values,partials,grid}", "sync", "timetag"));
      LivePiece.soon().until(() -> !client.received.isEmpty());
      LivePiece.soon()
          .until(
              () -> {
                client.received.clear();
                live.play(0.2);
                return client.received.isEmpty();
              });
      assertThat(live.health().supervisor().problems()).isEmpty();
    }
  }

  /** A session does not show its own server, to which a test's connection could be given. */
  private static OscServer startSecondServer(LivePiece live, Streams streams) throws IOException {
    OscServer server =
        new OscServer(
            live.engine(),
            streams,
            live.session.controller(),
            new PlaybackClock(Piece.RATE, System.nanoTime()),
            TimeSource.SYSTEM);
    streams.start();
    server.start();
    return server;
  }
}
