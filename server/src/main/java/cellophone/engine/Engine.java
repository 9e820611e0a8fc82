package cellophone.engine;

import cellophone.api.Audio;
import cellophone.api.Processor;
import cellophone.patch.AudioSettings;
import cellophone.patch.Catalog;
import cellophone.patch.ModulePlan;
import cellophone.patch.Patch;
import java.util.concurrent.atomic.AtomicInteger;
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

    public Options from(long sample) {
      return new Options(live, threads, sample);
    }
  }

  private final Options options;
  private final AudioSettings audio;
  private final EngineContext context;
  private final GridWorkers workers;
  private final Stage controlStage;
  private final Stage audioStage;
  private final ControlLoop controlLoop;
  private final CommandScheduler scheduler;
  private final Limiter limiter;
  private final Taps taps = new Taps();
  private final GraphSwapper swapper;
  private volatile long time;
  private volatile long silenceChanges;
  private volatile boolean silenced;
  private volatile double openness = 1;
  private boolean started;

  /**
   * Builds the patch, which {@link MemoryBudget} has found room for. A live engine also warms it.
   */
  public Engine(Patch patch, Options options) {
    this.options = options;
    audio = patch.audio();
    workers = new GridWorkers(options.threads());
    context =
        new EngineContext(
            audio,
            patch.seed(),
            workers,
            new Health(),
            new AtomicInteger(),
            new WarmUp(),
            new BackgroundTasks(options.live()));
    time = context.blockStart(options.origin());
    controlStage = new Stage(context, false);
    audioStage = new Stage(context, true);
    scheduler = new CommandScheduler(this, context);
    controlLoop =
        new ControlLoop(
            controlStage,
            context,
            options.live(),
            time,
            (skip, at) ->
                scheduler.recordDivergence(
                    new Command(patch().module(Catalog.MASTER), "", skip), at));
    limiter = new Limiter(audio);
    swapper = new GraphSwapper(patch, context, options.live(), controlStage, audioStage, taps);
    swapper.begin(time);
  }

  /** Goes on from whatever in the snapshot fits the patch. It comes before the start. */
  public void resume(Snapshot snapshot) {
    SnapshotLayout.of(swapper.playing(), controlStage).restore(snapshot).run();
    SnapshotLayout.of(swapper.playing(), audioStage).restore(snapshot).run();
  }

  /** Lets the control stage get ahead. Taps that are to see the first frames come before this. */
  public void start() {
    started = true;
    workers.start();
    if (options.live() || options.threads() > 1) {
      controlLoop.startThread();
    }
    scheduler.drain();
    controlLoop.setHorizon(time + audio.lookahead());
    controlLoop.awaitPosition(time + audio.block());
  }

  /** Makes the next block, which is {@link #latency} samples late and good until the next call. */
  public Audio next() {
    if (!started) {
      start();
    }
    long began = options.live() ? System.nanoTime() : 0;
    long now = time;
    long end = now + audio.block();
    scheduler.drain();
    controlLoop.setHorizon(end + audio.lookahead());
    if (!options.live()) {
      controlLoop.awaitPosition(end);
    }
    swapper.advance(now);
    audioStage.run(now);
    Audio block = limiter.apply(mix(now, end));
    block.stamp(now - limiter.latency(), audio.block(), false);
    time = end;
    if (options.live()) {
      context.health().recordBlock(block, System.nanoTime() - began, audio);
    }
    return block;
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

  /** A module has kept its stage's thread. The control stage gets another. */
  void moduleAbandoned(Node node) {
    scheduler.recordDivergence(
        new Command(node.plan(), "", new Command.AbandonModule()), node.time());
    if (!node.isAudio()) {
      workers.abandon();
      controlLoop.startThread();
    }
  }

  /** Waits until the last rebuild is over, and lets go of what it replaced. */
  public void settle() {
    swapper.settle();
  }

  /** Whether that would take no waiting. */
  public boolean isSettled() {
    return swapper.isSettled();
  }

  /** Where commands and rebuilds go in. */
  public CommandScheduler scheduler() {
    return scheduler;
  }

  /** Whether the next block has all its frames. */
  public boolean isReady() {
    return controlLoop.hasReached(time + audio.block());
  }

  public boolean isLive() {
    return options.live();
  }

  /** Grows with each panic, and each time that the house falls silent or sounds again. */
  public long silenceChanges() {
    return silenceChanges;
  }

  /** From 0 while the gallery is closed to 1 while it is open. */
  public double openness() {
    return openness;
  }

  /** Whether the house is muted or closed. */
  public boolean isSilenced() {
    return silenced;
  }

  /** The value of a live parameter; null if the playing graph has none by that name. */
  public @Nullable ParameterValue read(ModulePlan module, String parameter) {
    Node node = node(module);
    LiveParameter found = node == null ? null : node.parameters().get(parameter);
    return found == null ? null : found.read();
  }

  /** For the edge that a module belongs to; null if it is not playing. */
  public @Nullable Processor processor(ModulePlan module) {
    Node node = node(module);
    return node == null ? null : node.processor();
  }

  private @Nullable Node node(ModulePlan module) {
    Node node = swapper.playing().nodes().get(module.key());
    return node == null || !node.type().equals(module.type()) ? null : node;
  }

  /** The patch that is playing. */
  public Patch patch() {
    return swapper.playing().patch();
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
    return context.health();
  }

  ControlLoop controlLoop() {
    return controlLoop;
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
