package cellophone.engine;

import cellophone.patch.Patch;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Commands that land together, perhaps with a rebuild. A performance is its patch, its seed and its
 * events.
 */
public final class Event {
  private final Patch patch;
  private final boolean rebuilds;
  private final long serial;
  private final List<Order> orders;

  /** Whether {@link #time} is its stamp already, and not just the earliest that it may get. */
  boolean exact;

  /** Whether other machines have its time too, so that it is a fault to land later. */
  volatile boolean agreed;

  /** The time that it was sent for, which it may have missed. */
  long meant;

  long sent;
  long time;
  @Nullable Swap swap;

  /**
   * @param patch that the commands were made for; if it rebuilds, the one that it brings in
   * @param serial by which commands that came after a rebuild was asked for are told from earlier
   *     ones
   */
  public Event(Patch patch, boolean rebuilds, long serial, List<Order> orders) {
    this.patch = patch;
    this.rebuilds = rebuilds;
    this.serial = serial;
    this.orders = orders;
  }

  /** The same, as it was stamped in another run or on another machine. */
  public Event stamped(long sentAt, long stamp) {
    exact = true;
    sent = sentAt;
    time = stamp;
    meant = stamp;
    return this;
  }

  Event agreed() {
    agreed = true;
    return this;
  }

  public long meant() {
    return meant;
  }

  /** For another engine, at the time that it was meant for. */
  public Event again() {
    return new Event(
            patch,
            false,
            serial,
            orders.stream().map(order -> new Order(order.command, order.serial)).toList())
        .stamped(meant, meant);
  }

  /** Whatever of it has not taken effect yet never will. */
  public void withdraw() {
    orders.forEach(order -> order.withdrawn = true);
  }

  /** Whether the control stage must hear of it, which is a lookahead ahead. */
  public boolean isAhead() {
    boolean ahead = rebuilds;
    for (int i = 0; i < orders.size(); i++) {
      ahead |= orders.get(i).isAhead();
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

  public List<Order> orders() {
    return orders;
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
  public boolean isAfterthought() {
    return time < sent;
  }
}
