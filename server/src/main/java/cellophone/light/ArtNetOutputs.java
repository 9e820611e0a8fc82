package cellophone.light;

import static java.util.Objects.requireNonNull;

import cellophone.engine.Engine;
import cellophone.patch.ModulePlan;
import cellophone.stream.ModuleDrivers;
import cellophone.stream.PlaybackClock;
import cellophone.stream.Streams;
import cellophone.support.HostResolver;
import cellophone.support.SupervisedThread;
import cellophone.support.TimeSource;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The thread that sends for every {@code artnet} and {@code dmx} module of the playing patch. */
public final class ArtNetOutputs implements Closeable {
  private static final long PATCH_POLL_NANOS = 250_000_000;

  /**
   * How long a rebuilt module's last levels wait for its successor's first, so that no lamp blinks.
   */
  private static final long HANDOVER_NANOS = 500_000_000;

  private final Engine engine;
  private final ArtNetSocket socket = new ArtNetSocket();
  private final SupervisedThread thread;
  private final HostResolver resolver;
  private final List<ModuleDrivers<Channels>> drivers;
  private final Map<InetSocketAddress, ArtNetNode> nodes = new HashMap<>();

  /** Where each module is being sent. One whose host is not known has no entry. */
  private final Map<Channels, ArtNetNode> attached = new HashMap<>();

  /** The modules that have been closed and are still being sent, and since when. */
  private final Map<Channels, Long> leaving = new HashMap<>();

  /** Opens the viewers, but sends nothing until {@link #start}. */
  public ArtNetOutputs(Engine engine, Streams streams, PlaybackClock clock) throws IOException {
    this.engine = engine;
    thread = engine.health().supervisor().thread("artnet", this::step);
    resolver =
        new HostResolver(
            engine.health().supervisor(),
            "artnet-lookup",
            InetSocketAddress::new,
            TimeSource.SYSTEM,
            missing -> thread.wake());
    Channels.Context context = new Channels.Context(engine, streams, clock, thread::wake);
    drivers =
        List.of(
            new ModuleDrivers<>(
                engine,
                ArtNet.class,
                module -> new PixelChannels(module, newTarget(module), context),
                this::retire),
            new ModuleDrivers<>(
                engine,
                Dmx.class,
                module -> new DmxChannels(module, newTarget(module), context),
                this::retire));
  }

  private ArtNetTarget newTarget(ModulePlan module) {
    return new ArtNetTarget(module, resolver, engine.health());
  }

  private void retire(Channels module) {
    leaving.put(module, System.nanoTime());
    module.close();
  }

  public void start() {
    thread.start();
  }

  private long step() {
    drivers.forEach(ModuleDrivers::update);
    long now = System.nanoTime();
    long wait = PATCH_POLL_NANOS;
    List<Channels> playing = drivers.stream().flatMap(each -> each.all().stream()).toList();
    for (Channels module : playing) {
      if (module.update(now)) {
        markChanged(module);
      }
      wait = Math.min(wait, module.waitNanos());
    }
    for (Channels old : List.copyOf(leaving.keySet())) {
      boolean awaitsSuccessor =
          playing.stream()
              .anyMatch(next -> next.module.key().equals(old.module.key()) && !next.isShowing());
      if (!awaitsSuccessor || now - requireNonNull(leaving.get(old)) > HANDOVER_NANOS) {
        detach(old);
        leaving.remove(old);
      }
    }
    return Math.min(wait, sendDue(now)) - (System.nanoTime() - now);
  }

  private void markChanged(Channels module) {
    InetSocketAddress address = module.target.address();
    ArtNetNode node = attached.get(module);
    if (address == null) {
      detach(module);
      module.target.fail("no such host is known");
      return;
    } else if (node == null || !node.address().equals(address)) {
      detach(module);
      node = nodes.computeIfAbsent(address, key -> new ArtNetNode(address, socket));
      node.add(module);
      attached.put(module, node);
    }
    node.markChanged(module);
  }

  private void detach(Channels module) {
    ArtNetNode node = attached.remove(module);
    if (node != null) {
      node.remove(module);
    }
  }

  private long sendDue(long now) {
    long wait = Long.MAX_VALUE;
    for (ArtNetNode node : nodes.values()) {
      wait = Math.min(wait, node.sendDue(now));
    }
    nodes.values().removeIf(ArtNetNode::isUnused);
    return wait;
  }

  /** Leaves every channel at 0. */
  @Override
  public void close() throws IOException {
    thread.close();
    try (socket;
        resolver) {
      drivers.forEach(ModuleDrivers::close);
      leaving.keySet().forEach(this::detach);
      sendDue(System.nanoTime());
    }
  }
}
