package cellophone.light;

import cellophone.engine.Attachments;
import cellophone.engine.Engine;
import cellophone.engine.Parking;
import cellophone.engine.PlaybackClock;
import cellophone.engine.Threads;
import java.io.Closeable;
import java.io.IOException;
import java.net.StandardSocketOptions;
import java.nio.channels.DatagramChannel;

/** The thread that serves every {@code artnet} module of the playing patch. */
public final class Lights implements Closeable {
  private static final long WATCH_NANOS = 250_000_000;

  private final DatagramChannel channel =
      DatagramChannel.open().setOption(StandardSocketOptions.SO_BROADCAST, true);
  private final Parking parking = new Parking(false);
  private final Attachments<Wall> walls;
  private final Thread thread = Threads.create("lights", this::run);
  private volatile boolean closed;

  /** Places its taps. Nothing moves until it starts. */
  public Lights(Engine engine, PlaybackClock clock) throws IOException {
    walls =
        new Attachments<>(
            engine,
            ArtNet.class,
            module -> new Wall(module, engine, clock, channel, parking),
            Wall::close);
  }

  public void start() {
    thread.start();
  }

  private void run() {
    while (!closed) {
      walls.follow();
      long wait = WATCH_NANOS;
      for (Wall wall : walls.all()) {
        wait = Math.min(wait, wall.pump(System.nanoTime()));
      }
      parking.pauseNanos(wait);
    }
  }

  @Override
  public void close() throws IOException {
    closed = true;
    parking.wake();
    Threads.join(thread, 2000);
    walls.close();
    channel.close();
  }
}
