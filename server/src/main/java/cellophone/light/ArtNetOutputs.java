package cellophone.light;

import cellophone.engine.Engine;
import cellophone.stream.ModuleDrivers;
import cellophone.stream.PlaybackClock;
import cellophone.support.Parker;
import cellophone.support.Threads;
import java.io.Closeable;
import java.io.IOException;
import java.net.StandardSocketOptions;
import java.nio.channels.DatagramChannel;

/** The thread that serves every {@code artnet} module of the playing patch. */
public final class ArtNetOutputs implements Closeable {
  private static final long WATCH_NANOS = 250_000_000;

  private final DatagramChannel channel =
      DatagramChannel.open().setOption(StandardSocketOptions.SO_BROADCAST, true);
  private final Parker parker = new Parker(false);
  private final ModuleDrivers<ArtNetSender> walls;
  private final Thread thread = Threads.create("lights", this::run);
  private volatile boolean closed;

  /** Places its taps. Nothing moves until it starts. */
  public ArtNetOutputs(Engine engine, PlaybackClock clock) throws IOException {
    walls =
        new ModuleDrivers<>(
            engine,
            ArtNet.class,
            module -> new ArtNetSender(module, engine, clock, channel, parker),
            ArtNetSender::close);
  }

  public void start() {
    thread.start();
  }

  private void run() {
    while (!closed) {
      walls.update();
      long wait = WATCH_NANOS;
      for (ArtNetSender wall : walls.all()) {
        wait = Math.min(wait, wall.pump(System.nanoTime()));
      }
      parker.pauseNanos(wait);
    }
  }

  @Override
  public void close() throws IOException {
    closed = true;
    parker.wake();
    Threads.join(thread, 2000);
    walls.close();
    channel.close();
  }
}
