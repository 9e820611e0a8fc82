package cellophone.engine;

import cellophone.patch.Patch;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Commands that land together, perhaps with a rebuild. A performance is its patch, its seed and its
 * events.
 */
public final class CommandBatch {
  private final Patch patch;
  private final boolean rebuilds;
  private final long serial;
  private final List<ScheduledCommand> commands;

  /** Whether {@link #time} is its stamp already, and not just the earliest that it may get. */
  boolean preStamped;

  /** Whether other machines have its time too, so that it is a fault to land later. */
  volatile boolean agreed;

  /** The time that it was sent for, which it may have missed. */
  long requestedTime;

  long sent;
  long time;
  @Nullable GraphSwap swap;

  /**
   * @param patch that the commands were made for; if it rebuilds, the one that it brings in
   * @param serial by which commands that came after a rebuild was asked for are told from earlier
   *     ones
   */
  public CommandBatch(Patch patch, boolean rebuilds, long serial, List<ScheduledCommand> commands) {
    this.patch = patch;
    this.rebuilds = rebuilds;
    this.serial = serial;
    this.commands = commands;
  }

  /** The same, as it was stamped in another run or on another machine. */
  public CommandBatch stamped(long sentAt, long stamp) {
    preStamped = true;
    sent = sentAt;
    time = stamp;
    requestedTime = stamp;
    return this;
  }

  CommandBatch agreed() {
    agreed = true;
    return this;
  }

  public long requestedTime() {
    return requestedTime;
  }

  /** For another engine, at the time that it was meant for. */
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

  /** Whatever of it has not taken effect yet never will. */
  public void cancel() {
    commands.forEach(scheduled -> scheduled.cancelled = true);
  }

  /** Whether the control stage must hear of it, which is a lookahead ahead. */
  public boolean needsControlStage() {
    boolean ahead = rebuilds;
    for (int i = 0; i < commands.size(); i++) {
      ahead |= commands.get(i).needsControlStage();
    }
    return ahead;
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

  /** The sample at which the engine took it in. */
  public long sent() {
    return sent;
  }

  /** The sample at which it takes effect. */
  public long time() {
    return time;
  }

  /**
   * Whether it tells of something that the engine had to do at once, and so comes after its time.
   */
  public boolean isRecordedLate() {
    return time < sent;
  }
}
