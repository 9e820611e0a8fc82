package cellophone.engine;

import com.lmax.disruptor.BusySpinWaitStrategy;
import com.lmax.disruptor.EventPoller;
import com.lmax.disruptor.RingBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The one way in for changes: any thread posts, and the audio thread takes them at each block. */
final class Inbox {
  static final int MOST_WAITING = 10_000;

  /** Commands that land together, perhaps with a rebuild. */
  static final class Batch {
    List<Order> orders = List.of();
    @Nullable Swap swap;
    long notBefore;
  }

  private final RingBuffer<Batch> ring =
      RingBuffer.createMultiProducer(
          Batch::new, Ring.slots(MOST_WAITING + 1), new BusySpinWaitStrategy());
  private final EventPoller<Batch> poller = ring.newPoller();
  private final EventPoller.Handler<Batch> handler;
  private final AtomicInteger waiting;
  private final AtomicLong serials = new AtomicLong();

  Inbox(AtomicInteger waiting, Consumer<Batch> taker) {
    this.waiting = waiting;
    ring.addGatingSequences(poller.getSequence());
    handler =
        (batch, sequence, last) -> {
          taker.accept(batch);
          batch.orders = List.of();
          batch.swap = null;
          return true;
        };
  }

  /** Counts the commands as waiting, and gives each a serial. */
  Ticket admit(List<Command> commands) throws Refusal {
    if (waiting.addAndGet(commands.size()) > MOST_WAITING) {
      waiting.addAndGet(-commands.size());
      throw new Refusal("more than the limit of 10,000 commands would be waiting");
    }
    long serial = serials.getAndAdd(commands.size() + 1L) + 1;
    List<Order> orders = new ArrayList<>(commands.size());
    for (Command command : commands) {
      orders.add(new Order(command, serial + 1 + orders.size()));
    }
    return new Ticket(serial, orders);
  }

  /** There is always a slot, since there are more of them than commands may wait. */
  void post(List<Order> orders, @Nullable Swap swap, long notBefore) {
    long sequence = ring.next();
    Batch batch = ring.get(sequence);
    batch.orders = orders;
    batch.swap = swap;
    batch.notBefore = notBefore;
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
