package cellophone.osc;

import static java.nio.charset.StandardCharsets.US_ASCII;

import cellophone.control.BadMessage;
import cellophone.control.Message;
import java.nio.ByteBuffer;
import java.util.List;

/** A decoded OSC packet: one message, or a bundle of packets. */
sealed interface Packet {
  /** The time tag that means "at once". */
  long IMMEDIATELY = 1;

  /** The first eight bytes of every bundle. */
  long BUNDLE_MARK = ByteBuffer.wrap("#bundle\0".getBytes(US_ASCII)).getLong();

  /** The largest packet that is read. */
  int MAX_BYTES = 65_536;

  /** The largest packet that is written: what a UDP datagram carries, in whole words. */
  int MAX_SENT_BYTES = 65_504;

  static BadMessage tooLarge() {
    return new BadMessage("", "a packet is larger than the limit of 64 KB");
  }

  record Single(Message message) implements Packet {}

  record Bundle(long timeTag, List<Packet> elements) implements Packet {}
}
