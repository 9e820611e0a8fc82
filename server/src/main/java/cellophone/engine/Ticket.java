package cellophone.engine;

import java.util.List;

/** Commands that the engine has room for. Each has a serial above the ticket's own. */
public final class Ticket {
  private final long serial;
  private final List<Order> orders;

  Ticket(long serial, List<Order> orders) {
    this.serial = serial;
    this.orders = orders;
  }

  /** The serial of one of its commands. */
  public long serial(int index) {
    return orders.get(index).serial;
  }

  long serial() {
    return serial;
  }

  List<Order> orders() {
    return orders;
  }
}
