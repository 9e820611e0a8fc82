package cellophone.engine;

import cellophone.patch.Patch;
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
final class Inbox {
  static final int MOST_WAITING = 10_000;

  /** Events that were admitted elsewhere count too, but are never refused. */
  static final int ROOM = 3 * MOST_WAITING;

  private final RingBuffer<AtomicReference<Event>> ring =
      RingBuffer.createMultiProducer(
          AtomicReference::new, Ring.slots(ROOM + 1), new BusySpinWaitStrategy());
  private final EventPoller<AtomicReference<Event>> poller = ring.newPoller();
  private final EventPoller.Handler<AtomicReference<Event>> handler;
  private final AtomicInteger waiting;
  private final AtomicLong serials = new AtomicLong();

  Inbox(AtomicInteger waiting, Consumer<Event> taker) {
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
  Event admit(Patch patch, List<Command> commands, int most) throws Refusal {
    if (waiting.addAndGet(commands.size()) > most) {
      waiting.addAndGet(-commands.size());
      throw full();
    }
    long serial = serials.getAndAdd(commands.size() + 1L) + 1;
    List<Order> orders = new ArrayList<>(commands.size());
    for (Command command : commands) {
      orders.add(new Order(command, serial + 1 + orders.size()));
    }
    return new Event(patch, false, serial, orders);
  }

  void checkRoom(int commands) throws Refusal {
    if (waiting.get() + commands > MOST_WAITING) {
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
  boolean readmit(Event event) {
    if (waiting.addAndGet(event.orders().size()) > ROOM) {
      waiting.addAndGet(-event.orders().size());
      return false;
    }
    serials.accumulateAndGet(
        event.orders().stream().mapToLong(Order::serial).reduce(event.serial(), Math::max),
        Math::max);
    return true;
  }

  void post(Event event) {
    long sequence = ring.next();
    ring.get(sequence).set(event);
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
