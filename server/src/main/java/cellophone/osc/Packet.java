package cellophone.osc;

import cellophone.control.Message;
import java.util.List;

/** What one datagram holds. */
sealed interface Packet {
  /** The time tag that means "at once". */
  long IMMEDIATELY = 1;

  record Single(Message message) implements Packet {}

  record Bundle(long timeTag, List<Packet> elements) implements Packet {}
}
