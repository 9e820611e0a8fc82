package cellophone.engine;

import cellophone.api.Audio;
import cellophone.api.Processor;
import cellophone.api.Shape;
import cellophone.patch.AudioSettings;
import cellophone.patch.Catalog;
import cellophone.patch.Firing;
import cellophone.patch.ModulePlan;
import cellophone.patch.Patch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Plays a patch. The audio thread calls {@link #next} for each block; any thread may send commands,
 * read values and place taps.
 */
public final class Engine implements AutoCloseable {
  /**
   * How the engine runs.
   *
   * @param live whether the audio stage goes on without late frames; offline it waits for them
   * @param threads how many share a large grid and, offline, the audio. Offline, 1 also runs both
   *     stages on the caller's thread
   * @param origin the sample at which the clock starts, which is rounded down to a block
   * @param binaural whether the sound is for headphones, and not for the speakers
   */
  public record Options(boolean live, int threads, long origin, boolean binaural) {
    public static Options offline(int threads) {
      return new Options(false, threads, 0, false);
    }

    public static Options live(int threads) {
      return new Options(true, threads, 0, false);
    }

    public Options from(long sample) {
      return new Options(live, threads, sample, binaural);
    }

    public Options binaural(boolean on) {
      return new Options(live, threads, origin, on);
    }
  }

  private final Options options;
  private final MemoryBudget memoryBudget;
  private final AudioSettings audio;
  private final EngineContext context;
  private final Workers workers;
  private final Stage controlStage;
  private final Stage audioStage;
  private final ControlLoop controlLoop;
  private final CommandScheduler scheduler;
  private final Limiter limiter;
  private final @Nullable Headphones headphones;
  private final Taps taps = new Taps(this::playingGraph);
  private final GraphSwapper swapper;
  private volatile long time;
  private volatile long silenceChanges;
  private volatile boolean silenced;
  private volatile double openness = 1;
  private boolean started;

  public Engine(Patch patch, Options options) {
    this(patch, options, MemoryBudget.PLAIN);
  }

  /** Builds a patch that has passed the budget's check. A live engine also warms up its kernels. */
  public Engine(Patch patch, Options options, MemoryBudget memoryBudget) {
    this.memoryBudget = memoryBudget;
    this.options = options;
    audio = patch.audio();
    Health health = new Health();
    SharedAudio sharedAudio = new SharedAudio(options.live() ? 1 : options.threads());
    workers = new Workers(options.threads(), sharedAudio, health.supervisor());
    context =
        new EngineContext(
            audio,
            options.live(),
            patch.seed(),
            workers,
            sharedAudio,
            health,
            new AtomicInteger(),
            new WarmUp(),
            new BackgroundTasks(options.live(), health.supervisor()),
            new TempoMap(audio));
    time = context.blockStart(options.origin());
    controlStage = new Stage(context, false);
    audioStage = new Stage(context, true);
    scheduler = new CommandScheduler(this, context);
    controlLoop =
        new ControlLoop(
            controlStage,
            context,
            workers.cpuTime,
            time,
            (skip, at) -> scheduler.recordDivergence(scheduler.toMaster(skip), at));
    sharedAudio.setHelpers(
        Stream.concat(Stream.of(controlLoop.thread()), workers.audioHelpers().stream()).toList());
    limiter = new Limiter(audio);
    headphones = options.binaural() ? new Headphones(audio, false) : null;
    swapper = new GraphSwapper(patch, context, controlStage, audioStage, taps);
    swapper.begin(time);
  }

  /** Restores the parts of the snapshot that fit the patch. Call this before {@link #start}. */
  public void resume(Snapshot snapshot) {
    SnapshotLayout.of(swapper.playing(), controlStage).restore(snapshot).run();
    SnapshotLayout.of(swapper.playing(), audioStage).restore(snapshot).run();
  }

  /**
   * Starts the threads and runs the control stage ahead. A tap must be placed before this to see
   * the first frames. A second call does nothing.
   */
  public void start() {
    if (started) {
      return;
    }
    started = true;
    workers.start();
    if (options.live() || options.threads() > 1) {
      controlLoop.startThread();
    }
    scheduler.drain();
    controlLoop.setHorizon(time + audio.lookahead());
    controlLoop.awaitPosition(time + audio.block());
  }

  /**
   * Renders the next block. It is delayed by {@link #latency} samples, and valid until the next
   * call.
   */
  public Audio next() {
    if (!started) {
      start();
    }
    long began = options.live() ? System.nanoTime() : 0;
    long now = time;
    long end = now + audio.block();
    makeFrames();
    swapper.advance(now);
    audioStage.run(now);
    Audio block = limiter.apply(mix(now, end));
    if (headphones != null) {
      block = headphones.apply(block, patch().audio().speakers());
    }
    block.stamp(now - latency(), audio.block(), false);
    time = end;
    if (options.live()) {
      context.health().recordBlock(System.nanoTime() - began, audio);
    }
    return block;
  }

  /**
   * Has the control stage make the frames for the next block. {@link #next} does so itself; an
   * offline caller that does it first can time the two stages apart.
   */
  public void makeFrames() {
    start();
    long end = time + audio.block();
    scheduler.drain();
    controlLoop.setHorizon(end + audio.lookahead());
    if (!options.live()) {
      controlLoop.awaitPosition(end);
    }
  }

  /**
   * Offline, keeps the control stage from running ahead beyond that sample, until a later one is
   * given. From there on its modules look the same between two blocks on any number of threads.
   */
  public void holdControlAt(long sample) {
    controlLoop.holdAt(context.blockStart(sample));
  }

  /**
   * What to add to the caller's CPU time in a stage, to get what that would take on one thread. It
   * is in nanoseconds since the last call, and may be negative.
   */
  public long takeSharedCpuTime(boolean ofAudio) {
    return (ofAudio ? context.sharedAudio().cpuTime : workers.cpuTime).take();
  }

  /** With one thread, and live, the work is done as soon as it is started. */
  public SideJob newSideJob(Runnable work) {
    return context.sharedAudio().newSideJob(work);
  }

  /** Whether a grid of that shape is large enough to be shared among threads. */
  public static boolean shares(Shape<?> grid) {
    return grid.size() >= 2 * Workers.CELLS_A_PIECE;
  }

  private Audio mix(long now, long end) {
    Node master = swapper.playing().node(Catalog.MASTER);
    MasterBus.Mixer mixer = (MasterBus.Mixer) master.processor();
    boolean panic = mixer.takePanic(end);
    boolean silent = mixer.isSilenced() || audioStage.opening.isClosed(now);
    if (panic || silent != silenced) {
      long count = silenceChanges + 1;
      silenceChanges = count;
      silenced = silent;
    }
    if (panic) {
      audioStage.runner().restartAllBut(master);
    }
    openness = audioStage.opening.level(now);
    audioStage.opening.apply(mixer.block(), now);
    return mixer.block();
  }

  /** Records that a module has stalled. If it holds the control thread, another is started. */
  void moduleAbandoned(Node node) {
    scheduler.recordDivergence(
        new Command(node.plan(), "", new Command.AbandonModule()), node.time());
    if (!node.isAudio()) {
      workers.abandon();
      controlLoop.replaceThread();
    }
  }

  /**
   * Waits until the last rebuild has finished its crossfade, and closes the modules that it
   * replaced.
   */
  public void settle() {
    swapper.settle();
  }

  /** Whether {@link #settle} would return without waiting. */
  public boolean isSettled() {
    return swapper.isSettled();
  }

  /**
   * Sets who is told when a rule fires. It is called on the control stage, in the order of time,
   * and must not block. Without a listener, as in a replay, rules have no effect.
   */
  public void reportFiringsTo(Consumer<Firing> listener) {
    swapper.reportFiringsTo(listener);
  }

  /** The entry point for commands and rebuilds. */
  public CommandScheduler scheduler() {
    return scheduler;
  }

  /** Whether the control stage has made all the frames for the next block. */
  public boolean isReady() {
    return controlLoop.hasReached(time + audio.block());
  }

  public boolean isLive() {
    return options.live();
  }

  /** A counter of panics and of changes to {@link #isSilenced}. */
  public long silenceChanges() {
    return silenceChanges;
  }

  /** From 0 while the gallery is closed to 1 while it is open. */
  public double openness() {
    return openness;
  }

  /** Whether the master is muted or the gallery is closed. */
  public boolean isSilenced() {
    return silenced;
  }

  /** The value of a live parameter; null if no running module has it. */
  public @Nullable ParameterValue read(ModulePlan module, String parameter) {
    // The control stage swaps a new graph in a lookahead before the audio stage does.
    Node ahead = controlStage.receiver(module, parameter);
    Node node = ahead != null ? ahead : audioStage.node(module);
    LiveParameter found = node == null ? null : node.parameters().get(parameter);
    return found == null ? null : found.read();
  }

  /** The processor of a running module, for the device or socket that serves it; else null. */
  public @Nullable Processor processor(ModulePlan module) {

    Node node = swapper.playing().nodes().get(module.key());
    return node == null || !node.type().equals(module.type()) ? null : node.processor();
  }

  /** The patch that is playing. */
  public Patch patch() {
    return swapper.playing().patch();
  }

  /** The first sample of the next block. */
  public long time() {
    return time;
  }

  /** The samples by which limiting delays the sound. */
  public int latency() {
    return limiter.latency() + (headphones == null ? 0 : headphones.latency());
  }

  /** The channels and the speakers of what {@link #next} gives. */
  public AudioSettings output() {
    return headphones == null ? patch().audio() : audio.onHeadphones();
  }

  private Graph playingGraph() {
    return swapper.playing();
  }

  /** The budget that a patch must pass before it is given to a rebuild. */
  public MemoryBudget memoryBudget() {
    return memoryBudget;
  }

  public TempoMap tempo() {
    return context.tempo();
  }

  public Taps taps() {
    return taps;
  }

  public Health health() {
    return context.health();
  }

  ControlLoop controlLoop() {
    return controlLoop;
  }

  SharedAudio sharedAudio() {
    return context.sharedAudio();
  }

  GraphSwapper swapper() {
    return swapper;
  }

  Stage stage(boolean ofAudio) {
    return ofAudio ? audioStage : controlStage;
  }

  @Override
  public void close() {
    controlLoop.stop();
    workers.stop();
    context.backgroundTasks().stop();
    swapper.close();
  }
}
