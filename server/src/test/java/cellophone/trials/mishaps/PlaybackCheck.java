package cellophone.trials.mishaps;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.testing.OscClient;
import cellophone.testing.Sound;
import java.net.http.WebSocket;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionStage;

/** The first rule: a server plays all that it can. Judged by its frames and its sound. */
final class PlaybackCheck implements Installation.Check, WebSocket.Listener, AutoCloseable {
  private static final List<String> STREAMS =
      List.of(
          "/edit/values",
          "/table/values",
          "/live/values",
          "/cued/values",
          "/cells/grid",
          "/steady/grid",
          "/big/grid");

  /** A machine of a cluster may be 30 seconds behind, and catch up. */
  private static final int CATCH_UP_GENERATIONS = 30 * 20;

  private final Machine machine;
  private final Installation installation;
  private final Model model;
  private final Map<String, OscClient.Received> newest = new HashMap<>();
  private final Map<String, Integer> counts = new HashMap<>();
  private WebSocket socket;
  private long subscribedAt;
  private volatile Sound sound;

  PlaybackCheck(Installation installation, Machine machine) {
    this.installation = installation;
    this.machine = machine;
    model = installation.model;
    machine.client().received();
  }

  int generation() {
    return frame("/steady/show").whole(0);
  }

  @Override
  public void run() {
    receive();
    assertThat(sound).as("the sound").isNotNull();
    if (!model.open) {
      assertThat(sound.peak()).as("the peak while closed").isZero();
      return;
    }
    assertThat(sound.amplitude(MarkedPiece.TONE_HERTZ)).as("the tone").isGreaterThan(0.03);
    model.revision.check((int) value("edit"));
    model.live.check(MarkedPiece.mark(value("live")));
    model.width.check(frame("/cells/show").whole(1));
    if (machine.holdsTable) {
      model.table.check((int) value("table"));
    }
    assertThat(value("cued"))
        .as("the cues' value")
        .isCloseTo(MarkedPiece.cuedPhase(installation.clock.now()), within(0.001f));
    // Waiting must not let a piece that has started over catch up.
    int generation = generation();
    if (generation < model.generation - (installation.isCluster() ? CATCH_UP_GENERATIONS : 0)) {
      throw new Installation.Violation(
          "rule 1: it went back from generation " + model.generation + " to " + generation);
    }
    assertThat(generation).as("the generation").isGreaterThan(model.generation);
    assertThat(newest).containsKey("/big/show");
    assertThat(newest.get("/big/show").whole(1) > 3)
        .as("whether the grid is big")
        .isEqualTo(model.big);
    model.revision.set((int) value("edit"));
    model.live.set(MarkedPiece.mark(value("live")));
    model.width.set(frame("/cells/show").whole(1));
    if (machine.holdsTable) {
      model.table.set((int) value("table"));
    }
  }

  /** A machine that starts anew from a cluster's state forgets its subscribers. */
  private void receive() {
    if (socket == null || System.nanoTime() - subscribedAt > 5e9) {
      close();
      counts.clear();
      STREAMS.forEach(stream -> machine.client().send("/server/subscribe", stream));
      socket =
          Machine.HTTP
              .newWebSocketBuilder()
              .buildAsync(machine.address("ws", ".page/sound"), this)
              .join();
      subscribedAt = System.nanoTime();
    }
    for (OscClient.Received each : machine.client().received()) {
      newest.put(each.address(), each);
      counts.merge(each.address(), 1, Integer::sum);
      if (each.address().equals("/steady/grid")) {
        checkCells(each);
      }
    }
  }

  /** The cells of a generation are the same on every machine, and after every start. */
  private void checkCells(OscClient.Received grid) {
    List<Object> cells = grid.arguments().subList(1, grid.arguments().size());
    int place = grid.whole(0) % MarkedPiece.GLIDER_PERIOD;
    if (!model.cycle.computeIfAbsent(place, first -> cells).equals(cells)) {
      throw new Installation.Violation(
          "rule 1: generation " + grid.whole(0) + " has other cells on " + machine.name);
    }
  }

  /** A new subscriber is sent a frame even by a module that has stopped, so one is not enough. */
  private OscClient.Received frame(String address) {
    assertThat(counts.getOrDefault(address, 0)).as("frames of %s", address).isGreaterThan(2);
    return newest.get(address);
  }

  private float value(String module) {
    return (float) frame("/" + module + "/values").get(1);
  }

  @Override
  public CompletionStage<?> onBinary(WebSocket from, ByteBuffer part, boolean last) {
    // Only the parts of a packet of 16-bit stereo that begin on a sample and hold some cycles.
    if (last && part.remaining() % 4 == 0 && part.remaining() >= 2000) {
      byte[] bytes = new byte[part.remaining()];
      part.get(bytes);
      sound = Sound.decode(bytes, 2, false, 2, 0);
    }
    from.request(1);
    return null;
  }

  @Override
  public void close() {
    machine.client().send("/server/unsubscribe");
    if (socket != null) {
      socket.abort();
    }
  }
}
