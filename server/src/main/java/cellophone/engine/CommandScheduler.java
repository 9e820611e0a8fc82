package cellophone.engine;

import cellophone.patch.AudioSettings;
import cellophone.patch.Catalog;
import cellophone.patch.Patch;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Accepts an engine's commands and rebuilds from any thread. On the audio thread it then stamps
 * each batch with its sample, and hands it to the stages and the feeds.
 */
public final class CommandScheduler {
  private final Engine engine;
  private final EngineContext context;
  private final AudioSettings audio;
  private final CommandQueue queue;
  private final PendingRebuilds pendingRebuilds;
  private final AtomicLong divergences = new AtomicLong();

  /** Replaced as a whole, so that the audio thread can iterate without a lock. */
  private volatile CommandFeed[] feeds = {};

  CommandScheduler(Engine engine, EngineContext context) {
    this.engine = engine;
    this.context = context;
    audio = context.audio();
    queue = new CommandQueue(context.waiting(), this::stamp);
    pendingRebuilds = new PendingRebuilds(engine, queue);
  }

  /** Called on the audio thread before each block. */
  void drain() {
    queue.drain();
  }

  private void stamp(CommandBatch batch) {
    CommandBatch rebuild = batch.rebuilds() ? batch : batch.awaitedRebuild;
    batch.awaitedRebuild = null;
    if (!batch.preStamped) {
      if (rebuild != null && rebuild.time > batch.time) {
        batch.time = rebuild.time;
        batch.requestedTime = rebuild.time;
      }
      batch.time = firstReachableTime(batch);
      if (batch.time > batch.dueAt) {
        context.health().late.incrementAndGet();
      }
    }
    batch.sent = Math.min(engine.time(), batch.time);
    GraphSwap swap = batch.swap;
    batch.swap = null;
    if (swap != null) {
      swap.time = batch.time;
      engine.swapper().schedule(swap);
      engine.controlLoop().send(swap);
    }
    List<ScheduledCommand> commands = batch.commands();
    for (int i = 0; i < commands.size(); i++) {
      ScheduledCommand scheduled = commands.get(i);
      scheduled.time = batch.time;
      scheduled.swapTime = rebuild == null ? Long.MIN_VALUE : rebuild.time;
      if (scheduled.audio) {
        engine.stage(true).add(scheduled);
      }
      if (scheduled.needsControlStage()) {
        engine.controlLoop().send(scheduled);
      }
    }
    if (commands.isEmpty() || !(commands.get(0).command.change() instanceof Command.RunOnStage)) {
      for (CommandFeed feed : feeds) {
        feed.add(batch);
      }
    }
  }

  /** A batch lands whole, on a sample that none of its stages has passed. */
  private long firstReachableTime(CommandBatch batch) {
    long soonest =
        !batch.needsControlStage()
            ? engine.time()
            : batch.agreed ? engine.controlLoop().horizon() : engine.time() + audio.lookahead();
    if (batch.agreed && batch.time < soonest) {
      divergences.incrementAndGet();
    }
    long time = Math.max(batch.time, soonest);
    return batch.rebuilds() ? context.blockStart(time + audio.block() - 1) : time;
  }

  /**
   * Reserves room for commands that were made for that patch. The batch must then be given to
   * {@link #send} or {@link #rebuild}.
   */
  public CommandBatch admit(Patch patch, List<Command> commands) throws Refusal {
    return queue.admit(patch, commands, CommandQueue.MAX_WAITING);
  }

  /** Like {@link #admit}, with a higher limit, for commands that a cluster has agreed on. */
  public CommandBatch admitAgreed(Patch patch, List<Command> commands) throws Refusal {
    return queue.admit(patch, commands, CommandQueue.CAPACITY).agreed();
  }

  /** Throws if {@link #admit} would refuse that many commands now. */
  public void checkRoom(int commands) throws Refusal {
    queue.checkRoom(commands);
  }

  /** Whether rules must hold back, so that half of the queue is left for all others. */
  public boolean isHalfFull() {
    return context.waiting().get() > CommandQueue.MAX_WAITING / 2;
  }

  /** A batch for a rebuild without commands, for which there is always room. */
  public CommandBatch admitEmpty() {
    return new CommandBatch(engine.patch(), false, queue.nextSerial(), List.of());
  }

  /**
   * Makes the commands land together, as soon as possible but not before that sample, nor before an
   * {@linkplain #expectRebuild expected rebuild} that they need.
   */
  public void send(CommandBatch admitted, long notBefore) {
    admitted.time = admitted.preStamped ? admitted.time : notBefore;
    admitted.requestedTime = admitted.time;
    pendingRebuilds.send(admitted);
  }

  /**
   * Announces a rebuild, so that later commands for the modules that it brings in wait for it. Call
   * this before any command is made for the new patch; a second call does nothing.
   *
   * @param request must later be given to {@link #rebuild} or, if that fails, to {@link #send}
   */
  public void expectRebuild(Patch patch, CommandBatch request) {
    pendingRebuilds.expect(patch, request);
  }

  /**
   * Builds the modules that have changed, and swaps them in at the start of a block, together with
   * the requests' commands. It first waits until the previous rebuild has finished.
   *
   * @param requests the admitted batches that this rebuild answers, oldest first; at least one
   */
  public void rebuild(Patch patch, List<CommandBatch> requests, long notBefore) {
    CommandBatch newest = requests.get(requests.size() - 1);
    CommandBatch batch =
        new CommandBatch(
            patch,
            true,
            newest.serial(),
            requests.stream().flatMap(each -> each.commands().stream()).toList());
    batch.time = notBefore;
    batch.agreed = newest.agreed;
    batch.dueAt = requests.stream().mapToLong(each -> each.dueAt).min().orElseThrow();
    batch.swap = engine.swapper().prepare(batch);
    pendingRebuilds.sendRebuild(batch, newest);
  }

  /** Plays a batch that is already stamped. For a rebuild it waits as {@link #rebuild} does. */
  public void replay(CommandBatch batch) {
    if (!batch.commands().isEmpty()
        && batch.commands().get(0).command.change() instanceof Command.InjectSnapshot inject) {
      new SnapshotInjection(engine, batch.time()).complete(inject.snapshot(), batch.time());
    } else if (queue.readmit(batch)) {
      batch.swap = batch.rebuilds() ? engine.swapper().prepare(batch) : null;
      queue.post(batch);
    }
  }

  /**
   * Runs a task on a stage's thread, before the commands of the block that starts at the sample.
   */
  void runOnStage(boolean onAudioStage, long sample, Command.StageTask task) {
    Command command = toMaster(new Command.RunOnStage(onAudioStage, task));
    replay(
        new CommandBatch(engine.patch(), false, 0, List.of(new ScheduledCommand(command, -1)))
            .stamped(engine.time(), sample));
  }

  /** A feed of the batches from now on that pass the test, which runs on the audio thread. */
  public synchronized CommandFeed openFeed(Predicate<CommandBatch> wanted) {
    CommandFeed feed = new CommandFeed(wanted, this::removeFeed);
    feeds = Stream.concat(Stream.of(feeds), Stream.of(feed)).toArray(CommandFeed[]::new);
    return feed;
  }

  private synchronized void removeFeed(CommandFeed closed) {
    feeds = Stream.of(feeds).filter(feed -> !feed.equals(closed)).toArray(CommandFeed[]::new);
  }

  /** Tells the feeds that the control stage has taken a snapshot from elsewhere. */
  void recordInjection(Snapshot snapshot) {
    recordLate(toMaster(new Command.InjectSnapshot(snapshot)), snapshot.time());
  }

  /** Tells the feeds of something that the engine had to do by itself at that sample. */
  void recordDivergence(Command command, long at) {
    divergences.incrementAndGet();
    recordLate(command, at);
  }

  Command toMaster(Command.Change change) {
    return new Command(engine.patch().module(Catalog.MASTER), "", change);
  }

  private void recordLate(Command command, long at) {
    CommandBatch batch =
        new CommandBatch(engine.patch(), false, 0, List.of(new ScheduledCommand(command, 0)))
            .stamped(Math.max(engine.time(), at + 1), at);
    for (CommandFeed feed : feeds) {
      feed.addLate(batch);
    }
  }

  /**
   * Counts the times that the engine did what another machine with the same commands would not: it
   * missed an agreed time, skipped generations, or abandoned a module.
   */
  public long divergences() {
    return divergences.get();
  }
}
