package cellophone.osc;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.control.Controller;
import cellophone.control.OscEndpoint;
import cellophone.stream.PlaybackClock;
import cellophone.stream.Streams;
import cellophone.support.TimeSource;
import cellophone.testing.Heap;
import cellophone.testing.OscClient;
import cellophone.testing.Piece;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import org.junit.jupiter.api.Test;

/** Clients that stall or leave must not cost memory for months. */
class ClientMemoryTest {
  private static final String PATCH =
      "osc: {port: 0}\nmodules: {cells: {type: hodgepodge, width: %d, height: 200}}";

  private static final class Stalled implements OscEndpoint.Connection {
    @Override
    public InetSocketAddress remote() {
      return new InetSocketAddress(InetAddress.getLoopbackAddress(), 1);
    }

    @Override
    public void send(ByteBuffer packet) {}

    @Override
    public boolean isBusy() {
      return true;
    }
  }

  private static OscServer serve(Piece piece) throws IOException {
    return new OscServer(
        piece.engine,
        new Streams(piece.engine),
        piece.controller,
        new PlaybackClock(Piece.RATE, 0),
        TimeSource.SYSTEM);
  }

  private static Stalled subscriber(OscServer server) {
    Stalled client = new Stalled();
    server.receive(
        client,
        ByteBuffer.wrap(
            OscClient.encode(OscClient.message("/server/subscribe", "/cells/grid", "size", 400))));
    return client;
  }

  @Test
  void aConnectionThatHasEndedIsLetGo() throws IOException {
    try (Piece piece = Piece.of(PATCH.formatted(200));
        OscServer server = serve(piece)) {
      WeakReference<Stalled> client = new WeakReference<>(subscriber(server));
      Heap.liveBytes();
      assertThat(client.get()).as("while it is subscribed").isNotNull();
      server.disconnect(client.get());
      Heap.liveBytes();
      assertThat(client.get()).isNull();
    }
  }

  @Test
  void aStalledSubscriberKeepsNoFramesFromEveryReload() throws IOException {
    try (Piece piece = Piece.of(PATCH.formatted(200));
        OscServer server = serve(piece)) {
      subscriber(server);
      long before = 0;
      for (int round = -10; round < 40; round++) {
        before = round == 0 ? Heap.liveBytes() : before;
        piece.swap(Piece.patch(PATCH.formatted(201 + (round & 1))), Controller.NOW);
      }
      assertThat(piece.engine.health().refused).hasValue(0);
      assertThat(Heap.liveBytes() - before).isLessThan(8 << 20);
    }
  }
}
