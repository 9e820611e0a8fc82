package cellophone.osc;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.control.Message;
import cellophone.patch.Endpoint;
import cellophone.testing.Cli;
import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Clients that are silent or dead must not keep living ones out. */
class CrowdingTest {
  private final List<AutoCloseable> crowd = new ArrayList<>();
  @AutoClose private LivePiece live;
  private int port;

  @BeforeEach
  void start() throws IOException {
    live = LivePiece.of(Tones.PATCH);
    port = live.session.oscAddress().getPort();
  }

  @AfterEach
  void closeTheCrowd() throws Exception {
    for (AutoCloseable each : crowd) {
      each.close();
    }
  }

  private <T extends AutoCloseable> T join(T member) {
    crowd.add(member);
    return member;
  }

  private List<OscClient> subscribeSixtyFourSockets() throws IOException {
    List<OscClient> clients = new ArrayList<>();
    for (int i = 0; i < 64; i++) {
      clients.add(join(live.client()));
      clients.get(i).send("/server/subscribe", "/voice/gain").next("/voice/gain");
    }
    return clients;
  }

  @Test
  void silentConnectionsGiveWayButSubscribersAndControllersStay() throws Exception {
    Tones tones = new Tones(live);
    Endpoint server = new Endpoint("127.0.0.1", port);
    ServerConnection controller = join(new ServerConnection(server));
    ServerConnection subscriber = join(new ServerConnection(server));
    controller.request(ServerConnection.PING);
    subscriber.request(Message.of("/server/subscribe", "/tones/shift"));
    Socket firstSilent = join(new Socket(InetAddress.getLoopbackAddress(), port));
    for (int i = 0; i < 100; i++) {
      join(new Socket(InetAddress.getLoopbackAddress(), port));
    }
    Cli.succeed("send", "--to", port, "/tones/fundamental", 300);
    controller.request(Message.of("/tones/shift", 12));
    tones.awaitFundamental(600);
    LivePiece.soon().until(() -> Message.of("/tones/shift", 12f).equals(subscriber.receive(10)));
    assertThat(firstSilent.getInputStream().read()).isEqualTo(-1);
  }

  @Test
  void oneControllersDeadReceiversGiveWayOldestFirst() throws IOException {
    OscClient controller = join(live.client());
    OscClient living = join(live.client());
    controller.send("/server/subscribe", "/levels/values", living.port());
    for (int i = 1; i < 64; i++) {
      controller.send("/server/subscribe", "/voice/gain", join(live.client()).port()).drain();
    }
    controller.send("/server/subscribe", "/levels/values", living.port()).drain();
    OscClient projector = join(live.client());
    assertThat(projector.send("/server/subscribe", "/cells/grid").upTo("/cells/show")).hasSize(2);
    live.play(0.1);
    living.received();
    living.next("/levels/values");
    assertThat(live.health().problems()).isEmpty();
  }

  @Test
  void aHostFullOfUdpSubscribersMakesRoomForAConnection() throws IOException {
    subscribeSixtyFourSockets();
    assertThat(Cli.succeed("watch", "--to", port, "/cells/grid", "--count", 2).out())
        .endsWith("/cells/show 0 8 8 1000\n");
  }

  @Test
  void aSubscriberThatIsTurnedAwayIsAProblemUntilThereIsRoom() throws Exception {
    List<OscClient> clients = subscribeSixtyFourSockets();
    OscClient late = join(live.client());
    assertThat((String) late.send("/server/subscribe", "/cells/grid").next("/server/error").get(1))
        .contains("64 subscribers");
    assertThat(live.get("/health")).startsWith("503").contains("turned away");
    clients.get(0).send("/server/unsubscribe").drain();
    late.send("/server/subscribe", "/cells/grid").next("/cells/show");
    assertThat(live.health().problems()).isEmpty();
  }

  @Test
  void deadReceiversThatUseUpTheStreamsGiveWayToo() throws IOException {
    StringBuilder patch = new StringBuilder(Tones.PATCH);
    for (int i = 0; i < 32; i++) {
      patch.append("  lfo%d: {type: lfo}\n".formatted(i));
    }
    LivePiece many = join(LivePiece.of(patch.toString()));
    OscClient controller = join(many.client());
    for (int i = 0; i < 32; i++) {
      controller.send("/server/subscribe", "/lfo*/values", join(many.client()).port(), "fps", 0.1f);
    }
    assertThat(controller.drain()).isEmpty();
    OscClient projector = join(many.client());
    assertThat(projector.send("/server/subscribe", "/cells/grid").upTo("/cells/show")).hasSize(2);
  }
}
