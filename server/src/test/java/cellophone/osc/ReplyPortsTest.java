package cellophone.osc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.OscClient.Received;
import cellophone.testing.ShiftedTime;
import java.io.IOException;
import java.time.Duration;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * Several programs on one computer, of which one cannot listen on the socket that it sends from.
 */
class ReplyPortsTest {
  private final ShiftedTime time = new ShiftedTime();
  @AutoClose private LivePiece live;
  @AutoClose private OscClient udpsend;
  @AutoClose private OscClient udpreceive;
  @AutoClose private OscClient pd;

  @BeforeEach
  void start() throws IOException {
    live = new LivePiece(Tones.PATCH, null, time);
    udpsend = live.client();
    udpreceive = live.client();
    pd = live.client();
  }

  /** What {@code cellophone.connect} and {@code cellophone.param} send, every twenty seconds. */
  private void renewAsMaxDoes() {
    udpsend.send("/server/reply", udpreceive.port()).send("/server/subscribe", "/voice/gain");
    udpreceive.next("/voice/gain");
  }

  private void sendFromANewSocket(String address, Object... arguments) throws IOException {
    try (OscClient once = live.client()) {
      once.send(address, arguments);
    }
  }

  @Test
  void maxAndPdEachGetOnlyTheirOwn() {
    renewAsMaxDoes();
    pd.send("/server/subscribe", "/levels/values").next("/levels/values");
    pd.send("/nowhere/x").next("/server/error");
    pd.send("/cells/width").next("/cells/width");
    pd.send("/voice/gain", -5);
    assertThat(udpreceive.upTo("/voice/gain"))
        .extracting(Received::address, each -> each.get(0))
        .containsExactly(tuple("/voice/gain", -5f));
    udpsend.send("/voice/gain", -7f);
    live.play(0.2);
    assertThat(udpsend.send("/cells/height").received()).isEmpty();
    assertThat(udpreceive.upTo("/cells/height")).as("no echo").hasSize(1);
  }

  @Test
  void anotherProgramsUnsubscribeLeavesMaxAlone() throws IOException {
    renewAsMaxDoes();
    pd.send("/server/subscribe", "/voice/gain").next("/voice/gain");
    sendFromANewSocket("/server/unsubscribe");
    sendFromANewSocket("/voice/gain", -5);
    assertThat(udpreceive.next("/voice/gain").get(0)).isEqualTo(-5f);
    assertThat(pd.next("/voice/gain").get(0)).isEqualTo(-5f);
  }

  @Test
  void aProgramWithANewSocketForEachMessageIsServedAndCutsNobodyOff() throws IOException {
    sendFromANewSocket("/server/reply", udpreceive.port());
    sendFromANewSocket("/server/subscribe", "/voice/gain");
    udpreceive.next("/voice/gain");
    sendFromANewSocket("/cells/width");
    udpreceive.next("/cells/width");
    pd.send("/server/subscribe", "/voice/spread").next("/voice/spread");
    pd.send("/voice/gain", -5).send("/cells/height").next("/cells/height");
    assertThat(udpreceive.upTo("/voice/gain"))
        .extracting(Received::address)
        .doesNotContain("/cells/height");
    sendFromANewSocket("/server/unsubscribe");
    pd.send("/voice/gain", -6);
    sendFromANewSocket("/voice/spread", 0.5f);
    pd.next("/voice/spread");
    live.play(0.1);
    assertThat(udpreceive.received()).isEmpty();
  }

  @Test
  void suchAProgramsReplyPortLapsesAfterAMinute() throws IOException {
    sendFromANewSocket("/server/reply", udpreceive.port());
    sendFromANewSocket("/cells/width");
    udpreceive.next("/cells/width");
    time.skip(Duration.ofSeconds(61));
    pd.send("/cells/width").next("/cells/width");
    assertThat(udpreceive.drain()).isEmpty();
  }
}
