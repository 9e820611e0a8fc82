package cellophone.engine;

import cellophone.api.Clock;
import cellophone.patch.Patch;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Commands that land on one sample, with or without a rebuild. A patch, a seed and the batches
 * determine a performance.
 */
public final class CommandBatch {
  private final Patch patch;
  private final boolean rebuilds;
  private final long serial;
  private final long argumentBytes;
  private volatile List<ScheduledCommand> commands;

  /**
   * Whether {@link #time} is final. Otherwise it is the earliest time until the batch is stamped.
   */
  boolean preStamped;

  /**
   * Whether the machines of a cluster have agreed on the time, so that landing later is a
   * divergence.
   */
  volatile boolean agreed;

  /** The sample that the sender asked for, or that of a rebuild which the batch has waited for. */
  volatile long requestedTime;

  /** For the batch of a rule: the sample at which that fired. */
  private long firedAt = Clock.NEVER;

  /** The sample after which the batch counts as late. */
  long dueAt = Clock.NEVER;

  long sent;
  long time;
  @Nullable GraphSwap swap;

  /** A rebuild, posted earlier, that this batch must not land before. */
  @Nullable CommandBatch awaitedRebuild;

  /**
   * @param patch the patch that the commands were made for; in a rebuild, the new one
   * @param serial tells the commands that were sent after a rebuild was requested from earlier ones
   */
  public CommandBatch(Patch patch, boolean rebuilds, long serial, List<ScheduledCommand> commands) {
    this.patch = patch;
    this.rebuilds = rebuilds;
    this.serial = serial;
    this.commands = commands;
    long arguments = 0;
    for (ScheduledCommand scheduled : commands) {
      arguments +=
          scheduled.command.change() instanceof Command.RunAction run ? run.arguments().length : 0;
    }
    argumentBytes = Double.BYTES * arguments;
  }

  /** Gives this batch the final times that it had in another run or on another machine. */
  public CommandBatch stamped(long sentAt, long stamp) {
    preStamped = true;
    sent = sentAt;
    time = stamp;
    requestedTime = stamp;
    return this;
  }

  /**
   * Marks the batch, before it is sent, as that of a rule which fired at one sample and is due at
   * another.
   */
  public void markFired(long fired, long due) {
    firedAt = fired;
    dueAt = due;
  }

  /** Whether a rule has sent it. */
  public boolean isFired() {
    return firedAt != Clock.NEVER;
  }

  /** Whether a piece that resumes at that sample will send it again by itself. */
  public boolean firesAgainFrom(long sample) {
    return isFired() && firedAt >= sample;
  }

  CommandBatch agreed() {
    agreed = true;
    return this;
  }

  public long requestedTime() {
    return requestedTime;
  }

  /** Whether any of its commands waits for a beat or a bar. */
  public boolean isHeld() {
    for (int i = 0; i < commands.size(); i++) {
      if (commands.get(i).command.on() != null) {
        return true;
      }
    }
    return false;
  }

  /**
   * What is left of it for a piece that goes on from that sample. Call this only once the stages
   * have reached the sample.
   *
   * @param stamp the time that counts as the batch's
   */
  public Optional<CommandBatch> leftAt(long sample, long stamp) {
    if (stamp >= sample) {
      return Optional.of(this);
    }
    List<ScheduledCommand> left =
        commands.stream()
            .filter(each -> each.command.on() != null && each.landedAt >= sample && !each.cancelled)
            .toList();
    if (left.isEmpty()) {
      return Optional.empty();
    }
    CommandBatch rest =
        new CommandBatch(patch, false, serial, left).stamped(Math.min(sent, stamp), stamp);
    rest.firedAt = firedAt;
    return Optional.of(rest);
  }

  /** A copy for another engine, stamped with the requested time. */
  public CommandBatch copyForReplay() {
    return new CommandBatch(
            patch,
            false,
            serial,
            commands.stream()
                .map(scheduled -> new ScheduledCommand(scheduled.command, scheduled.serial))
                .toList())
        .stamped(requestedTime, requestedTime);
  }

  /** Drops the commands that have not yet been delivered to a module. */
  public void cancel() {
    commands.forEach(scheduled -> scheduled.cancelled = true);
  }

  /** Whether the batch concerns the control stage, and so lands a lookahead later. */
  public boolean needsControlStage() {
    boolean needed = rebuilds;
    for (int i = 0; i < commands.size(); i++) {
      needed |= commands.get(i).needsControlStage();
    }
    return needed;
  }

  public Patch patch() {
    return patch;
  }

  public boolean rebuilds() {
    return rebuilds;
  }

  public long serial() {
    return serial;
  }

  public List<ScheduledCommand> commands() {
    return commands;
  }

  /** Only before the batch is posted. */
  void replaceCommands(List<ScheduledCommand> remaining) {
    commands = remaining;
  }

  /** The memory in the arguments of its actions, which is all that can make a command large. */
  long argumentBytes() {
    return argumentBytes;
  }

  /** The sample at which the audio thread stamped the batch. */
  public long sent() {
    return sent;
  }

  /** The sample at which the batch takes effect. */
  public long time() {
    return time;
  }

  /**
   * Whether the batch records something that the engine had already done, such as skipping
   * generations.
   */
  public boolean isRecordedLate() {
    return time < sent;
  }
}
