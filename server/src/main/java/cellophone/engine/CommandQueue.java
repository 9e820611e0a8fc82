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

/** The one way in for changes: any thread posts, and the audio thread takes them at each block. */
final class CommandQueue {
  static final int MAX_WAITING = 10_000;

  /** Events that were admitted elsewhere count too, but are never refused. */
  static final int CAPACITY = 3 * MAX_WAITING;

  private final RingBuffer<AtomicReference<CommandBatch>> ring =
      RingBuffer.createMultiProducer(
          AtomicReference::new, RingBuffers.slots(CAPACITY + 1), new BusySpinWaitStrategy());
  private final EventPoller<AtomicReference<CommandBatch>> poller = ring.newPoller();
  private final EventPoller.Handler<AtomicReference<CommandBatch>> handler;
  private final AtomicInteger waiting;
  private final AtomicLong serials = new AtomicLong();

  CommandQueue(AtomicInteger waiting, Consumer<CommandBatch> taker) {
    this.waiting = waiting;
    ring.addGatingSequences(poller.getSequence());
    handler =
        (slot, sequence, last) -> {
          taker.accept(slot.getAndSet(null));
          return true;
        };
  }

  /**
   * Counts the commands as waiting, unless that makes more than the most, and gives each a serial.
   */
  CommandBatch admit(Patch patch, List<Command> commands, int most) throws Refusal {
    if (waiting.addAndGet(commands.size()) > most) {
      waiting.addAndGet(-commands.size());
      throw full();
    }
    long serial = serials.getAndAdd(commands.size() + 1L) + 1;
    List<ScheduledCommand> orders = new ArrayList<>(commands.size());
    for (Command command : commands) {
      orders.add(new ScheduledCommand(command, serial + 1 + orders.size()));
    }
    return new CommandBatch(patch, false, serial, orders);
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

  /** The same for an event that has its serials. Returns false if there is no room even so. */
  boolean readmit(CommandBatch batch) {
    if (waiting.addAndGet(batch.commands().size()) > CAPACITY) {
      waiting.addAndGet(-batch.commands().size());
      return false;
    }
    serials.accumulateAndGet(
        batch.commands().stream()
            .mapToLong(ScheduledCommand::serial)
            .reduce(batch.serial(), Math::max),
        Math::max);
    return true;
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
