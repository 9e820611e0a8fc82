package cellophone.engine;

import static java.util.Objects.requireNonNull;

import cellophone.api.Clock;
import cellophone.api.In;
import cellophone.api.KeepsPlace;
import cellophone.api.ModuleType;
import cellophone.api.Processor;
import cellophone.api.Tick;
import cellophone.patch.AlwaysRunning;
import cellophone.patch.ModulePlan;
import java.nio.ByteBuffer;
import java.util.Collection;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One running module. It delivers frames, commands and clock ticks to the processor, each on its
 * sample.
 */
final class Node implements Tick, Branch {
  /** Where {@link #save} says whether the node is paused. */
  static final int PAUSED_OFFSET = 3 * Long.BYTES + 1;

  private static final Consumer<GraphRunner> UNSETTLE = GraphRunner::unsettle;
  private static final String NOT_A_NUMBER = "it has made something that is not a number";

  private final ModulePlan plan;
  private final FaultRecovery recovery;
  private final EngineContext context;
  private final boolean audio;
  private final boolean clocked;
  private final BuildingSetup setup;
  private final Processor processor;
  private final @Nullable AlwaysRunning alwaysRunning;
  private final @Nullable KeptPlace place;
  private final @Nullable VoiceGraph voice;
  private final Inlets inlets;
  private final AudioInlet[] audioInlets;
  private final Outlets outlets;
  private final LiveParameters parameters;

  private volatile @Nullable GraphRunner runner;
  private long blockStart;
  private long time;
  private int length;
  private long wake = Clock.NEVER;
  private long notBefore;
  private long takes;

  private boolean started;
  private boolean paused;
  private boolean idle;

  /** The node's index in its runner's order. */
  int rank;

  /**
   * @param voice the voice that the module belongs to, or null for a top-level module
   */
  Node(ModulePlan plan, EngineContext context, @Nullable VoiceGraph voice) {
    this.voice = voice;
    this.plan = plan;
    this.context = context;
    audio = plan.isAudio();
    setup = new BuildingSetup(this, plan, context, voice);
    processor = setup.declare(plan.type());
    clocked = setup.isClocked();
    alwaysRunning = processor instanceof AlwaysRunning always ? always : null;
    place =
        audio && processor instanceof KeepsPlace keeps ? new KeptPlace(keeps, setup.state) : null;
    if (processor instanceof VoiceHolder holder) {
      holder.setVoices(setup.graphs(), context.sharedAudio());
    }
    recovery =
        new FaultRecovery(
            voice == null ? setup.newAlarm() : context.health().newAlarm(plan.name()),
            context.audio().rate(),
            context.live());
    Collection<In<?>> inputs = setup.inlets.values();
    inlets = new Inlets(inputs.stream().filter(Inlet.class::isInstance).toArray(Inlet<?>[]::new));
    audioInlets = inputs.stream().filter(AudioInlet.class::isInstance).toArray(AudioInlet[]::new);
    outlets = new Outlets(setup.outlets.values());
    parameters = new LiveParameters(setup.parameters, setup.asksForTempo(), context, recovery);
  }

  /** The sample at which the node next needs a tick. */
  long due() {
    long due = started ? Math.min(wake, parameters.pending()) : 0;
    return Math.max(Math.min(due, inlets.pending()), notBefore);
  }

  /**
   * Runs one tick of a module without audio. There is at most one a sample, so that its readers
   * keep up.
   *
   * @return false if it cannot run until the other stage has read some frames
   */
  boolean step(long now) {
    long free = outlets.freeFrom(now);
    if (free == now && outlets.isAnyFull()) {
      return false;
    }
    parameters.advance(now);
    notBefore = Math.max(free, now + 1);
    if (free == now && receive(now)) {
      process(0);
    }
    return true;
  }

  /** Runs a module with audio over part of a block, split wherever a frame or a command is due. */
  @Override
  public void play(long from, long to) {
    blockStart = context.blockStart(from);
    outlets.stampAudio(blockStart);
    for (int i = 0; !paused && i < audioInlets.length; i++) {
      audioInlets[i].gather(from, (int) (from - blockStart), (int) (to - from));
    }
    parameters.advance(from);
    for (long now = from; now < to; now += length) {
      // A module with a clock first gets an empty tick, in which it may set its next wake-up.
      boolean empty = receive(now) && clocked;
      process(empty ? 0 : (int) (Math.max(now, Math.min(to, due())) - now));
    }
    if (voice == null && !isOff() && !idle && !outlets.hasFiniteAudio()) {
      fail(NOT_A_NUMBER);
    }
    if (isOff() || idle) {
      outlets.silence();
    }
  }

  /**
   * Takes the commands and frames that are due, and returns whether the processor needs a tick for
   * them.
   */
  private boolean receive(long now) {
    time = now;
    length = 0;
    boolean woken = !started || wake <= now;
    wake = wake <= now ? Clock.NEVER : wake;
    try {
      woken |= parameters.receive(now, started || alwaysRunning != null, isOff());
    } catch (FaultRecovery.ThreadReplaced replaced) {
      throw replaced;
    } catch (RuntimeException | Error e) {
      fail(e);
    }
    started = true;
    boolean needsTick = parameters.fired() != null || (woken && clocked);
    return inlets.take(now) || needsTick;
  }

  /** Runs one tick of that length, and publishes its frames. */
  void process(int samples) {
    length = samples;
    if (voice != null) {
      // The voices module catches this one's failures and is watched for its stalls.
      processor.process(this);
    } else if (isOff() || !processWatched()) {
      return;
    }
    outlets.publish();
  }

  /** Calls the processor under the watchdog, and returns whether it succeeded. */
  private boolean processWatched() {
    Object failure = null;
    long call = recovery.enter();
    try {
      if (place == null) {
        processor.process(this);
      } else {
        place.process(this, !idle);
      }
    } catch (RuntimeException | Error e) {
      failure = e;
    }
    recovery.leave(call);
    failure = failure != null || outlets.hasFiniteFrames() ? failure : NOT_A_NUMBER;
    if (failure != null) {
      fail(failure);
    }
    return failure == null;
  }

  /**
   * Whether the module is paused or has failed. It is then silent, but still consumes its inputs so
   * that no writer blocks.
   */
  private boolean isOff() {
    return paused || recovery.isDown();
  }

  private void fail(Object cause) {
    if (voice != null) {
      throw new IllegalStateException("in a voice, '" + plan.name() + "' failed: " + cause);
    }
    wake = Clock.NEVER;
    recovery.fail(cause, time);
    tellRunner(UNSETTLE);
    outlets.abandon();
  }

  /**
   * Pauses the module while the gallery is closed, and restarts it after a failure. After a pause a
   * module with audio restarts, and any other resumes where it was.
   */
  void beforeBlock(long now, boolean closed) {
    boolean rests = (closed && alwaysRunning == null) || (idle && place == null);
    boolean resuming = paused && !rests;
    paused = rests;
    if (recovery.takeRestart(now) || (resuming && audio)) {
      startOver();
    } else if (resuming) {
      resume();
    }
    if (alwaysRunning != null && !isOff() && alwaysRunning.beforeBlock(now, closed)) {
      wake = Math.min(wake, now);
    }
  }

  /** While only another machine needs its sound, the module pauses or just keeps its place. */
  void idle(boolean unneeded) {
    idle = unneeded;
    tellRunner(UNSETTLE);
  }

  /** Restarts the module with new random numbers, and repeats its inputs. */
  void startOver() {
    if (!recovery.isAbandoned()) {
      restart(takes + 1);
      resume();
    }
  }

  private void resume() {
    started = false;
    inlets.repeat();
  }

  void save(ByteBuffer out) {
    out.putLong(wake)
        .putLong(notBefore)
        .putLong(takes)
        .put((byte) (started ? 1 : 0))
        .put((byte) (paused ? 1 : 0));
    parameters.save(out);
    recovery.save(out);
  }

  /**
   * Restores the node's scheduling. The module's state and frames are separate parts, restored
   * after this.
   */
  void load(ByteBuffer in) {
    if (started && !recovery.isAbandoned()) {
      restart(takes);
    }
    wake = in.getLong();
    notBefore = in.getLong();
    takes = in.getLong();
    started = in.get() != 0;
    paused = in.get() != 0;
    parameters.load(in);
    recovery.load(in);
    tellRunner(UNSETTLE);
  }

  /** Passes a notice to the runner. A node that has none yet is looked at when it joins one. */
  void tellRunner(Consumer<GraphRunner> notice) {
    GraphRunner current = runner;
    if (current != null) {
      notice.accept(current);
    }
  }

  /**
   * Clears the module's state, and selects its random numbers by {@code take}. Parameters keep
   * their values.
   */
  void restart(long take) {
    takes = take;
    if (voice != null) {
      parameters.restart();
      inlets.restartVoice();
    }
    started = false;
    wake = Clock.NEVER;
    setup.state.zero();
    if (place != null) {
      place.forget();
    }
    Object failure = null;
    long call = recovery.enter();
    try {
      processor.reset();
    } catch (RuntimeException | Error e) {
      failure = e;
    }
    recovery.leave(call);
    if (failure != null) {
      fail(failure);
    }
  }

  /**
   * Fires the module's {@link Clock#STEP} at that sample, if its {@link Clock#RATE} is 0. A module
   * without that trigger passes the request on to its sources.
   */
  void stepAt(long sample) {
    if (parameters.get(Clock.STEP) == null) {
      inlets.step(sample);
    } else if (setup.rate != null && setup.rate.value() == 0) {
      parameters.fireAt(Clock.STEP, sample);
      reschedule();
    }
  }

  /** Called once no stage runs the node any more. */
  void close() {
    setup.close();
    if (!recovery.isAbandoned()) {
      processor.close();
    }
  }

  /** Postpones the module's next clock tick to at least that sample. */
  void skipUntil(long until) {
    wake = Math.max(wake, until);
  }

  void wakeAt(long sample) {
    wake = Math.max(sample, time + Math.max(1, length));
  }

  void join(GraphRunner next, int index) {
    runner = next;
    rank = index;
    inlets.onWired();
  }

  void reschedule() {
    requireNonNull(runner).schedule(this);
  }

  @Override
  public long time() {
    return time;
  }

  @Override
  public int offset() {
    return audio ? (int) (time - blockStart) : 0;
  }

  @Override
  public int length() {
    return length;
  }

  /** Whether only input frames make the module run, and all its inputs have settled. */
  boolean isSettled() {
    return !audio && !clocked && inlets.haveSettled();
  }

  /** Whether it has run since it last started over, and is not at rest. */
  boolean isUnderWay() {
    return started && !isOff();
  }

  @Nullable KeptPlace place() {
    return place;
  }

  Inlets inlets() {
    return inlets;
  }

  Outlets outlets() {
    return outlets;
  }

  long takes() {
    return takes;
  }

  boolean isAudio() {
    return audio;
  }

  ModuleType type() {
    return plan.type();
  }

  /** The plan that the node was built from. The playing patch may have a newer one. */
  ModulePlan plan() {
    return plan;
  }

  FaultRecovery recovery() {
    return recovery;
  }

  BuildingSetup setup() {
    return setup;
  }

  LiveParameters parameters() {
    return parameters;
  }

  Processor processor() {
    return processor;
  }
}
