package cellophone.engine;

import cellophone.patch.AudioSettings;
import cellophone.patch.Catalog;
import cellophone.patch.Patch;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;

/**
 * Admits an engine's commands and rebuilds from any thread. On the audio thread it gives each its
 * sample, and hands it to the stages and to those who follow the events.
 */
public final class CommandScheduler {
  private final Engine engine;
  private final EngineContext context;
  private final AudioSettings audio;
  private final CommandQueue queue;
  private final List<CommandFeed> feeds = new CopyOnWriteArrayList<>();
  private final AtomicLong divergences = new AtomicLong();

  CommandScheduler(Engine engine, EngineContext context) {
    this.engine = engine;
    this.context = context;
    audio = context.audio();
    queue = new CommandQueue(context.waiting(), this::stamp);
  }

  /** For the audio thread, before each block. */
  void drain() {
    queue.drain();
  }

  /** An event lands whole, at the first sample that all its targets have not yet passed. */
  private void stamp(CommandBatch batch) {
    List<ScheduledCommand> orders = batch.commands();
    if (!batch.preStamped) {
      long soonest =
          !batch.needsControlStage()
              ? engine.time()
              : batch.agreed ? engine.controlLoop().horizon() : engine.time() + audio.lookahead();
      if (batch.agreed && batch.time < soonest) {
        divergences.incrementAndGet();
      }
      long stamp = Math.max(batch.time, soonest);
      batch.time = batch.rebuilds() ? context.blockStart(stamp + audio.block() - 1) : stamp;
    }
    batch.sent = Math.min(engine.time(), batch.time);
    GraphSwap swap = batch.swap;
    batch.swap = null;
    if (swap != null) {
      swap.time = batch.time;
      engine.swapper().schedule(swap);
      engine.controlLoop().send(swap);
    }
    for (int i = 0; i < orders.size(); i++) {
      ScheduledCommand scheduled = orders.get(i);
      scheduled.time = batch.time;
      if (scheduled.audio) {
        engine.stage(true).add(scheduled);
      }
      if (scheduled.needsControlStage()) {
        engine.controlLoop().send(scheduled);
      }
    }
    boolean visit =
        !orders.isEmpty() && orders.get(0).command.change() instanceof Command.RunOnStage;
    for (int i = 0; !visit && i < feeds.size(); i++) {
      feeds.get(i).add(batch);
    }
  }

  /**
   * Makes room for commands that were made for that patch. They must then be sent or given to a
   * rebuild.
   */
  public CommandBatch admit(Patch patch, List<Command> commands) throws Refusal {
    return queue.admit(patch, commands, CommandQueue.MAX_WAITING);
  }

  /** The same for commands that several machines have agreed on, for which there is more room. */
  public CommandBatch admitAgreed(Patch patch, List<Command> commands) throws Refusal {
    return queue.admit(patch, commands, CommandQueue.CAPACITY).agreed();
  }

  /** Whether so many more commands would be let in. */
  public void checkRoom(int commands) throws Refusal {
    queue.checkRoom(commands);
  }

  /** For a rebuild without commands, for which there is always room. */
  public CommandBatch admitEmpty() {
    return new CommandBatch(engine.patch(), false, queue.nextSerial(), List.of());
  }

  /** Has the commands land together, as soon as they can but not before that sample. */
  public void send(CommandBatch admitted, long notBefore) {
    if (!admitted.commands().isEmpty()) {
      admitted.time = admitted.preStamped ? admitted.time : notBefore;
      admitted.requestedTime = admitted.time;
      queue.post(admitted);
    }
  }

  /**
   * Builds what has changed in the patch, and has it swapped in at the start of a block, together
   * with the commands. It first waits until the rebuild before it is over.
   *
   * @param admitted of the requests that this answers, oldest first; at least one
   */
  public void rebuild(Patch patch, List<CommandBatch> admitted, long notBefore) {
    CommandBatch batch =
        new CommandBatch(
            patch,
            true,
            admitted.get(admitted.size() - 1).serial(),
            admitted.stream().flatMap(each -> each.commands().stream()).toList());
    batch.time = notBefore;
    batch.agreed = admitted.get(admitted.size() - 1).agreed;
    batch.swap = engine.swapper().prepare(patch, batch.serial());
    queue.post(batch);
  }

  /** Plays an event that has its stamp. For a rebuild it waits as {@link #rebuild} does. */
  public void replay(CommandBatch batch) {
    if (!batch.commands().isEmpty()
        && batch.commands().get(0).command.change() instanceof Command.InjectSnapshot inject) {
      new SnapshotInjection(engine, batch.time()).complete(inject.snapshot(), batch.time());
    } else if (queue.readmit(batch)) {
      batch.swap =
          batch.rebuilds() ? engine.swapper().prepare(batch.patch(), batch.serial()) : null;
      queue.post(batch);
    }
  }

  /**
   * Has a guest visit one stage at the start of the block at that sample, before all that is due
   * there.
   */
  void runOnStage(boolean ofAudio, long sample, Command.StageTask task) {
    Command command =
        new Command(
            engine.patch().module(Catalog.MASTER), "", new Command.RunOnStage(ofAudio, task));
    replay(
        new CommandBatch(engine.patch(), false, 0, List.of(new ScheduledCommand(command, -1)))
            .stamped(engine.time(), sample));
  }

  /** The events from now on. The test is made on the audio thread. */
  public CommandFeed openFeed(Predicate<CommandBatch> wanted) {
    CommandFeed feed = new CommandFeed(wanted);
    feeds.add(feed);
    return feed;
  }

  /** The control stage has been held at the snapshot's time, and has now taken it. */
  void recordInjection(Snapshot state) {
    recordLate(
        new Command(engine.patch().module(Catalog.MASTER), "", new Command.InjectSnapshot(state)),
        state.time());
  }

  void recordDivergence(Command command, long at) {
    divergences.incrementAndGet();
    recordLate(command, at);
  }

  private void recordLate(Command command, long at) {
    CommandBatch batch =
        new CommandBatch(engine.patch(), false, 0, List.of(new ScheduledCommand(command, 0)))
            .stamped(Math.max(engine.time(), at + 1), at);
    feeds.forEach(feed -> feed.addLate(batch));
  }

  /**
   * Grows whenever the piece does what another machine with the same commands would not: it misses
   * an agreed time, leaves generations out, or loses a module.
   */
  public long divergences() {
    return divergences.get();
  }
}
