package cellophone.engine;

import cellophone.patch.Patch;
import cellophone.support.RingBuffers;
import com.lmax.disruptor.BusySpinWaitStrategy;
import com.lmax.disruptor.EventPoller;
import com.lmax.disruptor.RingBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * The queue of batches into the audio thread, which drains it before each block. Any thread may
 * post.
 */
final class CommandQueue {
  static final int MAX_WAITING = 10_000;

  /**
   * The limit for batches that a journal or a cluster has already accepted, which should not be
   * refused.
   */
  static final int CAPACITY = 3 * MAX_WAITING;

  private final RingBuffer<AtomicReference<CommandBatch>> ring =
      RingBuffer.createMultiProducer(
          AtomicReference::new, RingBuffers.slots(CAPACITY + 1), new BusySpinWaitStrategy());
  private final EventPoller<AtomicReference<CommandBatch>> poller = ring.newPoller();
  private final EventPoller.Handler<AtomicReference<CommandBatch>> handler;
  private final AtomicInteger waiting;
  private final AtomicLong serials = new AtomicLong();

  CommandQueue(AtomicInteger waiting, Consumer<CommandBatch> consumer) {
    this.waiting = waiting;
    ring.addGatingSequences(poller.getSequence());
    handler =
        (slot, sequence, last) -> {
          consumer.accept(slot.getAndSet(null));
          return true;
        };
  }

  /**
   * Counts the commands as waiting and gives each a serial. It refuses them if more than {@code
   * limit} would wait.
   */
  CommandBatch admit(Patch patch, List<Command> commands, int limit) throws Refusal {
    if (waiting.addAndGet(commands.size()) > limit) {
      waiting.addAndGet(-commands.size());
      throw full();
    }
    long serial = serials.getAndAdd(commands.size() + 1L) + 1;
    List<ScheduledCommand> scheduled = new ArrayList<>(commands.size());
    for (Command command : commands) {
      scheduled.add(new ScheduledCommand(command, serial + 1 + scheduled.size()));
    }
    return new CommandBatch(patch, false, serial, scheduled);
  }

  void checkRoom(int commands) throws Refusal {
    if (waiting.get() + commands > MAX_WAITING) {
      throw full();
    }
  }

  private static Refusal full() {
    return new Refusal("more than the limit of 10,000 commands would be waiting");
  }

  long nextSerial() {
    return serials.incrementAndGet();
  }

  /**
   * Counts a batch that already has its serials. Returns false if that would exceed {@link
   * #CAPACITY}.
   */
  boolean readmit(CommandBatch batch) {
    if (waiting.addAndGet(batch.commands().size()) > CAPACITY) {
      waiting.addAndGet(-batch.commands().size());
      batch.commands().forEach(ScheduledCommand::markDone);
      return false;
    }
    serials.accumulateAndGet(
        batch.commands().stream()
            .mapToLong(ScheduledCommand::serial)
            .reduce(batch.serial(), Math::max),
        Math::max);
    return true;
  }

  /** Takes commands out of a batch that has been admitted but not posted. */
  void dropIf(CommandBatch batch, Predicate<Command> unwanted) {
    List<ScheduledCommand> remaining = new ArrayList<>();
    for (ScheduledCommand scheduled : batch.commands()) {
      if (unwanted.test(scheduled.command)) {
        waiting.decrementAndGet();
        scheduled.markDone();
      } else {
        remaining.add(scheduled);
      }
    }
    batch.replaceCommands(remaining);
  }

  void post(CommandBatch batch) {
    long sequence = ring.next();
    ring.get(sequence).set(batch);
    ring.publish(sequence);
  }

  void drain() {
    try {
      poller.poll(handler);
    } catch (Exception e) {
      throw new IllegalStateException(e);
    }
  }
}
