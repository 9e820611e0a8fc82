package cellophone.osc;

import cellophone.control.Desk;
import cellophone.engine.Engine;
import cellophone.engine.Parking;
import cellophone.engine.PlaybackClock;
import cellophone.engine.Threads;
import cellophone.engine.TimeSource;
import cellophone.patch.OscSettings;
import java.io.IOException;
import java.net.InetSocketAddress;

/** OSC over UDP: one thread takes messages in, and another sends changes and streams out. */
public final class OscServer implements AutoCloseable {
  private final UdpPort port;
  private final Subscriptions subscriptions;
  private final Dispatcher dispatcher;

  /** Takes the port and places the taps of the patch's streams. Nothing moves until it starts. */
  public OscServer(Engine engine, Desk desk, PlaybackClock clock, TimeSource time)
      throws IOException {
    OscSettings settings = engine.patch().osc();
    Complaints complaints = new Complaints(time);
    port = new UdpPort(settings.host(), settings.port(), engine.health(), complaints);
    Outbound out =
        new Outbound(engine, clock, time, new TimeTags(time), new OscEncoder(), new Parking(false));
    subscriptions = new Subscriptions(desk, port, out, complaints);
    dispatcher = new Dispatcher(desk, port, subscriptions, out, complaints);
  }

  public void start() {
    Threads.start("osc-in", () -> port.listen(dispatcher::receive));
    Threads.start("osc-out", subscriptions::send);
  }

  /** Where it listens. */
  public InetSocketAddress address() {
    return port.local();
  }

  @Override
  public void close() {
    port.close();
    subscriptions.close();
  }
}
