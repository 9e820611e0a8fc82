package cellophone.osc;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.engine.Health;
import cellophone.patch.Endpoint;
import cellophone.testing.LivePiece;
import cellophone.testing.ShiftedTime;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Uses a stand-in for the name service, so that no query leaves the machine. */
class NamedHostsTest {
  private final ShiftedTime time = new ShiftedTime();
  private final Health health = new Health();
  private final Set<String> unknown = ConcurrentHashMap.newKeySet();
  private final List<String> lookUps = new CopyOnWriteArrayList<>();
  private final List<InetSocketAddress> sentTo = new CopyOnWriteArrayList<>();

  @AutoClose
  private final NamedHosts hosts =
      new NamedHosts((packet, to) -> sentTo.add(to), this::lookUp, time, health);

  private InetSocketAddress lookUp(String host, int port) {
    lookUps.add(host);
    if (host.equals("throwing")) {
      throw new OutOfMemoryError("for a test");
    }
    return unknown.contains(host)
        ? InetSocketAddress.createUnresolved(host, port)
        : new InetSocketAddress(InetAddress.getLoopbackAddress(), port);
  }

  private void skipToTheNextRound() {
    time.skip(Duration.ofSeconds(11));
    health.supervisor().threads().get(0).wake();
  }

  @Test
  void aClosedDestinationIsLookedUpNoMore() {
    Destination gone = hosts.destination(new Endpoint("gone", 1));
    Destination kept = hosts.destination(new Endpoint("kept", 2));
    LivePiece.soon().until(() -> !gone.isBusy() && !kept.isBusy());
    gone.close();
    skipToTheNextRound();
    LivePiece.soon().until(() -> lookUps.size() > 2);
    assertThat(lookUps).containsExactly("gone", "kept", "kept");
  }

  @Test
  void anUnknownHostIsAProblemUntilItIsFoundOrRemoved() {
    unknown.addAll(List.of("late", "never"));
    Destination late = hosts.destination(new Endpoint("late", 1));
    Destination never = hosts.destination(new Endpoint("never", 2));
    LivePiece.soon()
        .untilAsserted(
            () -> assertThat(health.problems().toString()).contains("'late' or 'never'"));
    assertThat(late.isBusy()).isTrue();
    unknown.remove("late");
    never.close();
    skipToTheNextRound();
    LivePiece.soon().until(() -> health.problems().isEmpty());
    late.send(ByteBuffer.allocate(4));
    assertThat(sentTo).containsExactly(new InetSocketAddress(InetAddress.getLoopbackAddress(), 1));
  }

  @Test
  void aLookUpThatThrowsDoesNotHoldUpTheOthers() {
    hosts.destination(new Endpoint("throwing", 1));
    Destination other = hosts.destination(new Endpoint("other", 2));
    LivePiece.soon().until(() -> !other.isBusy());
    assertThat(health.problems().toString()).contains("osc-lookup");
  }
}
