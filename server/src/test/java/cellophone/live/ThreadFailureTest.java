package cellophone.live;

import static cellophone.testing.LivePiece.soon;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cellophone.api.Clock;
import cellophone.store.StateFolder;
import cellophone.support.SupervisedThread;
import cellophone.support.Supervisor;
import cellophone.testing.FakeCard;
import cellophone.testing.LivePiece;
import cellophone.testing.Log;
import cellophone.testing.OscClient;
import cellophone.testing.Piece;
import cellophone.testing.Probe;
import cellophone.testing.Sound;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketTimeoutException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Makes each background thread of one machine throw, in a piece that uses all of them. */
class ThreadFailureTest {
  private static final String PATCH =
      """
      modules:
        cells: {type: hodgepodge, width: 400, height: 400, rate: 10}
        small: {type: cyclic, width: 8, height: 8, rate: 20}
        task:  {type: tasks}
        door:  {type: sensor}
        keys:  {type: midi-in, device: Test Keys}
        mic:   {type: input}
        leds:  {type: artnet, in: small, to: "LOCALHOST:%d"}
        tone:  {type: oscillator, waveform: sine, frequency: %d, gain: -12dB}
        out:   {type: output, in: tone}
      streams: [{from: small, to: "LOCALHOST:%d"}]
      alerts: {webhook: "http://127.0.0.1:%d/"}
      when: [{from: door, above: 0.5, send: /tone/frequency 1000}]
      """;

  /** A thread that is missing here would be missed by the test. */
  private static final List<String> EXPECTED =
      List.of(
          "audio",
          "card",
          "card-reconnect",
          "control",
          "worker-1",
          "background",
          "rebuild",
          "backlog",
          "schedule",
          "watchdog",
          "health",
          "measures",
          "recovery",
          "osc-in",
          "osc-out",
          "osc-send",
          "rules",
          "osc-tcp",
          "osc-lookup",
          "streams",
          "websockets",
          "alerts",
          "artnet",
          "artnet-lookup",
          "midi",
          "link",
          "inputs",
          "journal",
          "journal-retry",
          "recorder",
          "state",
          "patch-watcher");

  @TempDir Path folder;
  private final AtomicInteger backgroundRuns = new AtomicInteger();
  private final FakeCard card = new FakeCard(0);
  private final List<String> posts = new CopyOnWriteArrayList<>();

  /** The samples of the last whole period that the card has played. */
  private volatile int period;

  private final Probe tasks =
      new Probe(
          "tasks",
          setup -> {
            Runnable task = setup.background(backgroundRuns::incrementAndGet);
            Clock clock = setup.clock();
            return tick -> {
              task.run();
              clock.wakeAt(tick.time() + 4800);
            };
          });

  @Test
  void eachThreadIsNamedAndComesBackWhileTheSoundGoesOn() throws Exception {
    measurePeriods();
    Set<Thread> earlier = Thread.getAllStackTraces().keySet();
    HttpServer webhook = webhook();
    Path file = folder.resolve("p.yaml");
    try (DatagramSocket leds = new DatagramSocket(0, InetAddress.getLoopbackAddress());
        OscClient viewer = new OscClient(0, 0);
        StateFolder state = new StateFolder(folder.resolve("state"));
        Log log = new Log()) {
      IntFunction<String> patch =
          hertz ->
              PATCH.formatted(
                  leds.getLocalPort(), hertz, viewer.port(), webhook.getAddress().getPort());
      try (LivePiece live =
              LivePiece.ofFile(
                  Files.writeString(file, patch.apply(100)),
                  options -> {
                    options.threads = 2;
                    options.card = card;
                    options.state = state;
                    options.saveEvery = 0.05;
                    options.journal = folder.resolve("journal");
                    options.record = folder.resolve("live.wav");
                  },
                  tasks);
          OscClient client = live.client()) {
        // The threads for changes of shape start with the first one.
        client.send("/small/width", 9);
        Supervisor supervisor = live.health().supervisor();
        soon().untilAsserted(() -> assertThat(names(supervisor)).containsAll(EXPECTED));
        assertThat(Thread.getAllStackTraces().keySet())
            .filteredOn(each -> !earlier.contains(each) && each.getName().startsWith("cellophone-"))
            .allMatch(each -> names(supervisor).contains(each.getName().substring(11)));

        for (SupervisedThread thread : supervisor.threads()) {
          fail(
              live,
              thread,
              IllegalStateException.class,
              () -> {
                throw new IllegalStateException("test");
              });
          fail(
              live,
              thread,
              OutOfMemoryError.class,
              () -> {
                throw new OutOfMemoryError("test");
              });
        }
        assertThat(log.lines)
            .as("a trace for each kind of failure")
            .filteredOn("the thread 'journal' has failed"::equals)
            .hasSize(2);

        // Each is still doing its job.
        client.send("/tone/frequency", 200);
        awaitPitch(200);
        Files.writeString(file, patch.apply(400));
        awaitPitch(400);
        client.send("/door/set", 1);
        awaitPitch(1000);
        client.send("/small/width", 10).send("/server/store", "after");
        soon().until(() -> viewer.next("/small/show").whole(1) == 10);
        awaitFreshPacket(leds);
        int runs = backgroundRuns.get();
        soon().until(() -> backgroundRuns.get() > runs);
        soon()
            .until(
                () ->
                    new String(Files.readAllBytes(folder.resolve("state/state")), ISO_8859_1)
                        .contains("\"after\""));
        assertThat(posts).anyMatch(post -> post.contains("has failed"));
        soon().untilAsserted(() -> assertThat(supervisor.problems()).isEmpty());
      }
    } finally {
      webhook.stop(0);
    }
    Sound recording = Sound.read(folder.resolve("live.wav"), 0);
    double end = (double) recording.samples.length / Piece.RATE;
    assertThat(recording.cut(end - 0.6, end - 0.4).amplitude(1000)).isGreaterThan(0.2);
    assertThat(Files.readString(folder.resolve("journal"))).contains("\"move\",1000.0", "\"end\"");
  }

  private void fail(LivePiece live, SupervisedThread thread, Class<?> kind, Runnable failure) {
    String problem =
        "the thread '%s' has failed, and is started again: %s"
            .formatted(thread.name(), kind.getName());
    AtomicBoolean thrown = new AtomicBoolean();
    thread.inject(
        () -> {
          thrown.set(true);
          failure.run();
        });
    soon()
        .alias(problem)
        .until(
            () -> thrown.get() && live.get("/health").matches("(?s)503.*\\Q" + problem + "\\E.*"));
    AtomicBoolean back = new AtomicBoolean();
    thread.inject(() -> back.set(true));
    soon().alias(thread.name() + " comes back").untilTrue(back);
    long heard = card.audible.get();
    soon().alias("sound after " + thread.name()).until(() -> card.audible.get() > heard + 4096);
  }

  private static List<String> names(Supervisor supervisor) {
    return supervisor.threads().stream().map(SupervisedThread::name).toList();
  }

  private void measurePeriods() {
    float[] last = {0};
    int[] count = {0};
    card.firstChannel =
        (sample, nanos) -> {
          count[0]++;
          if (last[0] < 0 && sample >= 0) {
            period = count[0];
            count[0] = 0;
          }
          last[0] = sample;
        };
  }

  private void awaitPitch(int hertz) {
    soon().alias(hertz + " Hz").until(() -> Math.abs(period - Piece.RATE / hertz) <= 1);
  }

  /** The socket has been filling up since the start, so it is emptied first. */
  private static void awaitFreshPacket(DatagramSocket socket) throws IOException {
    DatagramPacket packet = new DatagramPacket(new byte[1024], 1024);
    socket.setSoTimeout(1);
    assertThatThrownBy(
            () -> {
              while (true) {
                socket.receive(packet);
              }
            })
        .isInstanceOf(SocketTimeoutException.class);
    socket.setSoTimeout(60_000);
    socket.receive(packet);
  }

  private HttpServer webhook() throws IOException {
    HttpServer server =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          posts.add(new String(exchange.getRequestBody().readAllBytes(), UTF_8));
          exchange.sendResponseHeaders(204, -1);
          exchange.close();
        });
    server.start();
    return server;
  }
}
