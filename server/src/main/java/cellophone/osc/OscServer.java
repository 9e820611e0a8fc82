package cellophone.osc;

import cellophone.control.Controller;
import cellophone.control.Message;
import cellophone.control.OscEndpoint;
import cellophone.control.OscSender;
import cellophone.engine.Engine;
import cellophone.engine.Health;
import cellophone.patch.OscSettings;
import cellophone.stream.PlaybackClock;
import cellophone.stream.Streams;
import cellophone.support.SupervisedThread;
import cellophone.support.Supervisor;
import cellophone.support.TimeSource;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.List;

/**
 * Serves OSC over UDP and TCP, and over the connections of other edges, such as WebSockets. One
 * thread receives UDP, one serves TCP, one sends to all subscribers, and one to the programs that
 * rules, cues and modules name.
 */
public final class OscServer implements OscEndpoint, Closeable {
  private final UdpPort udp;
  private final TcpPort tcp;
  private final NamedHosts hosts;
  private final Publisher publisher;
  private final Dispatcher dispatcher;
  private final OscOutputs outputs;
  private final List<SupervisedThread> receivingThreads;

  private record Ports(UdpPort udp, TcpPort tcp) {}

  /**
   * Binds the ports and opens the patch's streams. Nothing is read or sent until {@link #start}.
   */
  public OscServer(
      Engine engine, Streams streams, Controller controller, PlaybackClock clock, TimeSource time)
      throws IOException {
    ClientErrorLog errorLog = new ClientErrorLog(time);
    Ports ports = open(engine.patch().osc(), engine.health(), errorLog);
    udp = ports.udp;
    tcp = ports.tcp;
    SendContext context = new SendContext(engine, streams, clock, time);
    hosts = new NamedHosts(udp::send, InetSocketAddress::new, time, engine.health());
    publisher = new Publisher(controller, udp, hosts, context, errorLog);
    dispatcher = new Dispatcher(controller, udp, publisher, context, errorLog);
    outputs = new OscOutputs(new SendContext(engine, streams, clock, time), hosts, udp);
    Supervisor supervisor = engine.health().supervisor();
    receivingThreads =
        List.of(
            supervisor.thread("osc-in", udp.job(dispatcher)),
            supervisor.thread("osc-tcp", tcp.job(dispatcher)));
  }

  /** A port that is free for UDP may be taken for TCP, so for port 0 several are tried. */
  private static Ports open(OscSettings settings, Health health, ClientErrorLog errorLog)
      throws IOException {
    for (int tries = settings.port() == 0 ? 20 : 1; ; tries--) {
      UdpPort udp = new UdpPort(settings.host(), settings.port(), health, errorLog);
      try {
        return new Ports(udp, new TcpPort(udp.local(), errorLog));
      } catch (IOException e) {
        udp.close();
        if (tries == 1) {
          throw UdpPort.cannotListen(settings.host(), settings.port(), e);
        }
      }
    }
  }

  public void start() {
    receivingThreads.forEach(SupervisedThread::start);
    publisher.start();
    outputs.start();
  }

  /** Sends the messages of the patch's rules and cues. */
  public OscSender sender() {
    return outputs;
  }

  @Override
  public InetSocketAddress address() {
    return udp.local();
  }

  @Override
  public void receive(Connection from, ByteBuffer packet) {
    dispatcher.receive(packet, Client.of(from));
  }

  @Override
  public void receive(Connection from, Message message) {
    dispatcher.receive(message, Client.of(from));
  }

  @Override
  public void releaseNotes(Connection connection) {
    dispatcher.releaseNotes(Client.of(connection));
  }

  @Override
  public void disconnect(Connection connection) {
    dispatcher.disconnect(Client.of(connection), () -> {});
  }

  @Override
  public void close() throws IOException {
    receivingThreads.forEach(SupervisedThread::close);
    publisher.close();
    outputs.close();
    hosts.close();
    udp.close();
    tcp.close();
  }
}
