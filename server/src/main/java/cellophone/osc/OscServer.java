package cellophone.osc;

import cellophone.control.Controller;
import cellophone.control.Message;
import cellophone.control.OscEndpoint;
import cellophone.engine.Engine;
import cellophone.engine.Health;
import cellophone.patch.OscSettings;
import cellophone.stream.PlaybackClock;
import cellophone.stream.Streams;
import cellophone.support.Parker;
import cellophone.support.Threads;
import cellophone.support.TimeSource;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;

/** OSC over UDP, TCP and other edges' connections. One thread sends all changes and streams. */
public final class OscServer implements OscEndpoint, Closeable {
  private final UdpPort udp;
  private final TcpPort tcp;
  private final ClientErrorLog errorLog;
  private final Publisher publisher;
  private final Dispatcher dispatcher;

  private record Ports(UdpPort udp, TcpPort tcp) {}

  /** Takes the ports and places the taps of the patch's streams. Nothing moves until it starts. */
  public OscServer(
      Engine engine, Streams streams, Controller controller, PlaybackClock clock, TimeSource time)
      throws IOException {
    errorLog = new ClientErrorLog(time);
    Ports ports = open(engine.patch().osc(), engine.health(), errorLog);
    udp = ports.udp;
    tcp = ports.tcp;
    SendContext context =
        new SendContext(
            engine,
            streams,
            clock,
            time,
            new TimeTags(time),
            new OscEncoder(),
            new FrameEncoder(),
            new Parker(false));
    publisher = new Publisher(controller, udp, context, errorLog);
    dispatcher = new Dispatcher(controller, udp, publisher, context, errorLog);
  }

  /** A number that is free for UDP may be taken for TCP. If any will do, another is tried. */
  private static Ports open(OscSettings settings, Health health, ClientErrorLog errorLog)
      throws IOException {
    for (int tries = settings.port() == 0 ? 20 : 1; ; tries--) {
      UdpPort udp = new UdpPort(settings.host(), settings.port(), health, errorLog);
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
        () -> udp.listen((packet, sender) -> dispatcher.receive(packet, new Client(sender, null))));
    Threads.start("osc-tcp", () -> tcp.listen(dispatcher, errorLog));
    Threads.start("osc-out", publisher::send);
  }

  @Override
  public InetSocketAddress address() {
    return udp.local();
  }

  @Override
  public void receive(Connection from, ByteBuffer packet) {
    dispatcher.receive(packet, new Client(from.remote(), from));
  }

  @Override
  public void receive(Connection from, Message message) {
    dispatcher.receive(message, new Client(from.remote(), from));
  }

  @Override
  public void disconnect(Connection connection) {
    dispatcher.hangUp(new Client(connection.remote(), connection));
  }

  @Override
  public void close() throws IOException {
    udp.close();
    publisher.close();
    tcp.close();
  }
}
