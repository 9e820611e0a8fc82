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
    return this;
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
