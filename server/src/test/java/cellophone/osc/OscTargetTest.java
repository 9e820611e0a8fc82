package cellophone.osc;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.control.Message;
import cellophone.engine.Health;
import cellophone.patch.Endpoint;
import cellophone.support.TimeSource;
import cellophone.testing.OscClient;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import org.junit.jupiter.api.Test;

class OscTargetTest {
  @Test
  void aSendThatFailsIsAProblemUntilOneSucceeds() throws IOException {
    Health health = new Health();
    try (OscClient desk = new OscClient(0, 0);
        UdpPort udp = new UdpPort("127.0.0.1", 0, health, new ClientErrorLog(TimeSource.SYSTEM));
        NamedHosts hosts =
            new NamedHosts(udp::send, InetSocketAddress::new, TimeSource.SYSTEM, health);
        OscTarget target =
            new OscTarget(new Endpoint("127.0.0.1", desk.port()), hosts, udp, health)) {
      target.refresh();
      // No datagram can be this long.
      target.send(ByteBuffer.allocate(70_000));
      assertThat(health.problems().toString()).contains("cannot send OSC to 127.0.0.1");
      assertThat(health.dropped).hasValue(1);
      target.send(new OscEncoder().encode(Message.of("/go")));
      assertThat(desk.next("/go").arguments()).isEmpty();
      assertThat(health.problems()).isEmpty();
    }
  }
}
