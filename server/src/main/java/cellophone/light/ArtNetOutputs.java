package cellophone.light;

import cellophone.engine.Engine;
import cellophone.patch.ModulePlan;
import cellophone.stream.ModuleDrivers;
import cellophone.stream.PlaybackClock;
import cellophone.stream.Streams;
import cellophone.support.SupervisedThread;
import cellophone.support.TaskQueue;
import java.io.Closeable;
import java.io.IOException;

/** The thread that sends for every {@code artnet} module of the playing patch. */
public final class ArtNetOutputs implements Closeable {
  private static final long PATCH_POLL_NANOS = 250_000_000;

  private final Engine engine;
  private final Streams streams;
  private final PlaybackClock clock;
  private final ArtNetSocket socket = new ArtNetSocket();
  private final SupervisedThread thread;
  private final TaskQueue lookups;
  private final ModuleDrivers<ArtNetSender> senders;

  /** Opens the viewers, but sends nothing until {@link #start}. */
  public ArtNetOutputs(Engine engine, Streams streams, PlaybackClock clock) throws IOException {
    this.engine = engine;
    this.streams = streams;
    this.clock = clock;
    thread = engine.health().supervisor().thread("artnet", this::step);
    lookups = new TaskQueue(engine.health().supervisor(), "artnet-lookup");
    senders = new ModuleDrivers<>(engine, ArtNet.class, this::newSender, ArtNetSender::close);
  }

  private ArtNetSender newSender(ModulePlan module) {
    ArtNetTarget target = new ArtNetTarget(module, socket, lookups, engine.health(), thread::wake);
    return new ArtNetSender(module, engine, streams, clock, target, thread::wake);
  }

  public void start() {
    thread.start();
  }

  private long step() {
    senders.update();
    long wait = PATCH_POLL_NANOS;
    for (ArtNetSender sender : senders.all()) {
      wait = Math.min(wait, sender.sendDue(System.nanoTime()));
    }
    return wait;
  }

  @Override
  public void close() throws IOException {
    thread.close();
    try (socket;
        lookups) {
      senders.close();
    }
  }
}
