package cellophone.engine;

import cellophone.api.Audio;
import cellophone.api.Clock;
import cellophone.patch.AudioSettings;
import cellophone.patch.Catalog;
import cellophone.patch.ModulePlan;
import cellophone.patch.Patch;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Plays a patch. One thread, the audio thread, calls {@link #next} for each block; any thread may
 * send commands, read values and place taps.
 */
public final class Engine implements AutoCloseable {
  /**
   * How to run.
   *
   * @param live whether the audio stage goes on without frames that are late, or waits for them
   * @param threads that share a large grid. Offline, 1 also runs both stages on the caller's thread
   * @param origin the sample at which the clock starts; it is rounded down to a block
   */
  public record Options(boolean live, int threads, long origin) {
    public static Options offline(int threads) {
      return new Options(false, threads, 0);
    }

    public static Options live(int threads) {
      return new Options(true, threads, 0);
    }
  }

  private final Options options;
  private final AudioSettings audio;
  private final Surroundings around;
  private final Workers workers;
  private final Stage controlStage;
  private final Stage audioStage;
  private final ControlLoop control;
  private final Inbox inbox;
  private final Limiter limiter;
  private final Taps taps = new Taps();
  private final Object rebuilding = new Object();

  private volatile Graph graph;
  private volatile long time;
  private volatile boolean closed;
  private boolean started;
  private @Nullable Swap unsettled;

  /** Every module that has been built and not yet closed. */
  private final Set<Node> open = ConcurrentHashMap.newKeySet();

  private volatile long silences;
  private volatile boolean silenced;

  // The audio thread's view of a rebuild.
  private @Nullable Swap swap;
  private long fadedAt = Clock.NEVER;

  /** Builds the patch, which {@link Footprint} has found room for. A live engine also warms it. */
  public Engine(Patch patch, Options options) {
    this.options = options;
    audio = patch.audio();
    workers = new Workers(options.threads());
    around =
        new Surroundings(
            audio,
            patch.seed(),
            workers,
            new Health(),
            new AtomicInteger(),
            new WarmUp(),
            new Chores(options.live()));
    time = around.blockStart(options.origin());
    controlStage = new Stage(around);
    audioStage = new Stage(around);
    control = new ControlLoop(controlStage, around, options.live(), time);
    inbox = new Inbox(around.waiting(), this::stamp);
    limiter = new Limiter(audio);
    Swap first = build(Graph.empty(patch), patch, 0);
    Swap.run(first.controlSteps, time);
    Swap.run(first.audioSteps, time);
    Swap.run(first.lastSteps, time);
    graph = first.graph;
    taps.follow(List.of(graph));
  }

  /** Lets the control stage get ahead. Taps that are to see the first frames come before this. */
  public void start() {
    started = true;
    workers.start();
    if (options.live() || options.threads() > 1) {
      control.startThread();
    }
    control.allow(time + audio.lookahead());
    control.reach(time + audio.block());
  }

  /** Makes the next block, which is {@link #latency} samples late and good until the next call. */
  public Audio next() {
    if (!started) {
      start();
    }
    long began = options.live() ? System.nanoTime() : 0;
    long now = time;
    long end = now + audio.block();
    inbox.drain();
    control.allow(end + audio.lookahead());
    if (!options.live()) {
      control.reach(end);
    }
    advanceSwap(now);
    audioStage.run(now);
    Node house = graph.node(Catalog.SERVER);
    House.Mixer mixer = (House.Mixer) house.processor();
    Audio block = limiter.apply(mixer.block());
    boolean panic = mixer.takePanic(end);
    if (panic || mixer.isSilenced() != silenced) {
      long count = silences + 1;
      silences = count;
      silenced = mixer.isSilenced();
    }
    if (panic) {
      audioStage.runner().restartAllBut(house);
    }
    block.stamp(now - limiter.latency(), audio.block(), false);
    time = end;
    if (options.live()) {
      around.health().audioLoad.add(System.nanoTime() - began, audio);
    }
    return block;
  }

  /** A batch lands whole, at the first sample that all its targets have not yet passed. */
  private void stamp(Inbox.Batch batch) {
    boolean ahead = batch.swap != null;
    for (int i = 0; i < batch.orders.size(); i++) {
      ahead |= !batch.orders.get(i).audio;
    }
    long stamp = Math.max(batch.notBefore, time + (ahead ? audio.lookahead() : 0));
    if (batch.swap != null) {
      stamp = around.blockStart(stamp + audio.block() - 1);
      swap = batch.swap;
      swap.time = stamp;
      control.send(swap);
    }
    for (int i = 0; i < batch.orders.size(); i++) {
      Order order = batch.orders.get(i);
      order.time = stamp;
      if (order.audio) {
        audioStage.add(order);
      } else {
        control.send(order);
      }
    }
  }

  private void advanceSwap(long now) {
    if (swap == null) {
      return;
    }
    if (fadedAt == Clock.NEVER && swap.time <= now && swap.controlDone) {
      Swap.run(swap.audioSteps, now);
      graph = swap.graph;
      fadedAt = now + around.fade();
    } else if (fadedAt <= now) {
      Swap.run(swap.lastSteps, now);
      swap.done = true;
      swap = null;
      fadedAt = Clock.NEVER;
    }
  }

  /** Makes room for commands, which must then be sent or given to a rebuild. */
  public Ticket admit(List<Command> commands) throws Refusal {
    return inbox.admit(commands);
  }

  /** Has the ticket's commands land together, as soon as they can but not before that sample. */
  public void send(Ticket ticket, long notBefore) {
    if (!ticket.orders().isEmpty()) {
      inbox.post(ticket.orders(), null, notBefore);
    }
  }

  /**
   * Builds what has changed in the patch, and has it swapped in at the start of a block, together
   * with the tickets' commands. It first waits until the rebuild before it is over.
   *
   * @param tickets of the requests that this answers, oldest first; at least one
   */
  public void rebuild(Patch patch, List<Ticket> tickets, long notBefore) {
    synchronized (rebuilding) {
      settle();
      Swap next = build(graph, patch, tickets.get(tickets.size() - 1).serial());
      taps.follow(List.of(graph, next.graph));
      unsettled = next;
      inbox.post(
          tickets.stream().flatMap(each -> each.orders().stream()).toList(), next, notBefore);
    }
  }

  /** Waits until the last rebuild is over, and lets go of what it replaced. */
  public void settle() {
    synchronized (rebuilding) {
      while (unsettled != null && !unsettled.done && !closed) {
        LockSupport.parkNanos(2_000_000);
      }
      unsettled = null;
      taps.follow(List.of(graph));
      around.health().keepFaultsOf(graph.nodes().values());
      closeAllBut(new HashSet<>(graph.nodes().values()));
    }
  }

  private void closeAllBut(Set<Node> kept) {
    for (Node node : List.copyOf(open)) {
      if (!kept.contains(node) && open.remove(node)) {
        node.close();
      }
    }
  }

  /** Grows with each panic, and each time that the house falls silent or sounds again. */
  public long silences() {
    return silences;
  }

  /** From 0 while the gallery is closed to 1 while it is open. */
  public double openness() {
    return 1;
  }

  /** Whether the house is muted. */
  public boolean isSilenced() {
    return silenced;
  }

  private Swap build(Graph old, Patch patch, long serial) {
    Swap built = Builder.build(old, patch, around, serial, controlStage, audioStage);
    open.addAll(built.graph.nodes().values());
    if (options.live()) {
      around.warmUp().run();
    }
    return built;
  }

  /** The value of a live parameter; null if the playing graph has none by that name. */
  public @Nullable Reading read(ModulePlan module, String parameter) {
    Node node = graph.nodes().get(module.key());
    Control found =
        node == null || !node.type().equals(module.type()) ? null : node.controls().get(parameter);
    return found == null ? null : found.read();
  }

  /** The patch that is playing. */
  public Patch patch() {
    return graph.patch();
  }

  /** The first sample of the next block. */
  public long time() {
    return time;
  }

  /** The samples by which the limiter delays the sound. */
  public int latency() {
    return limiter.latency();
  }

  public Taps taps() {
    return taps;
  }

  public Health health() {
    return around.health();
  }

  @Override
  public void close() {
    closed = true;
    control.stop();
    workers.stop();
    around.chores().stop();
    closeAllBut(Set.of());
  }
}
