package cellophone.osc;

import cellophone.control.Desk;
import cellophone.control.Message;
import cellophone.control.Switchboard;
import cellophone.engine.Engine;
import cellophone.engine.Health;
import cellophone.engine.Parking;
import cellophone.engine.PlaybackClock;
import cellophone.engine.Threads;
import cellophone.engine.TimeSource;
import cellophone.patch.OscSettings;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;

/** OSC over UDP, TCP and other edges' connections. One thread sends all changes and streams. */
public final class OscServer implements Switchboard, Closeable {
  private final UdpPort udp;
  private final TcpPort tcp;
  private final Complaints complaints;
  private final Subscriptions subscriptions;
  private final Dispatcher dispatcher;

  private record Ports(UdpPort udp, TcpPort tcp) {}

  /** Takes the ports and places the taps of the patch's streams. Nothing moves until it starts. */
  public OscServer(Engine engine, Desk desk, PlaybackClock clock, TimeSource time)
      throws IOException {
    complaints = new Complaints(time);
    Ports ports = open(engine.patch().osc(), engine.health(), complaints);
    udp = ports.udp;
    tcp = ports.tcp;
    Outbound out =
        new Outbound(engine, clock, time, new TimeTags(time), new OscEncoder(), new Parking(false));
    subscriptions = new Subscriptions(desk, udp, out, complaints);
    dispatcher = new Dispatcher(desk, udp, subscriptions, out, complaints);
  }

  /** A number that is free for UDP may be taken for TCP. If any will do, another is tried. */
  private static Ports open(OscSettings settings, Health health, Complaints complaints)
      throws IOException {
    for (int tries = settings.port() == 0 ? 20 : 1; ; tries--) {
      UdpPort udp = new UdpPort(settings.host(), settings.port(), health, complaints);
      try {
        return new Ports(udp, new TcpPort(udp.local()));
      } catch (IOException e) {
        udp.close();
        if (tries == 1) {
          throw UdpPort.cannotListen(settings.host(), settings.port(), e);
        }
      }
    }
  }

  public void start() {
    Threads.start(
        "osc-in",
        () -> udp.listen((packet, sender) -> dispatcher.receive(packet, new Party(sender, null))));
    Threads.start("osc-tcp", () -> tcp.listen(dispatcher, complaints));
    Threads.start("osc-out", subscriptions::send);
  }

  @Override
  public InetSocketAddress address() {
    return udp.local();
  }

  @Override
  public void receive(Connection from, ByteBuffer packet) {
    dispatcher.receive(packet, new Party(from.remote(), from));
  }

  @Override
  public void receive(Connection from, Message message) {
    dispatcher.receive(message, new Party(from.remote(), from));
  }

  @Override
  public void hangUp(Connection connection) {
    dispatcher.hangUp(new Party(connection.remote(), connection));
  }

  @Override
  public void close() throws IOException {
    udp.close();
    subscriptions.close();
    tcp.close();
  }
}
