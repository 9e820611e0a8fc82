package cellophone.light;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * One universe of one controller. An ArtDmx packet sets all its channels, so the modules that share
 * it are merged here. Where they overlap the highest level counts, as on a lighting desk.
 */
final class Universe {
  static final int CHANNELS = 512;

  private static final byte[] ID = "Art-Net\0".getBytes(US_ASCII);
  // Op codes are little-endian on the wire, so these are 0x5000 and 0x5200 with their bytes
  // swapped.
  private static final int OP_DMX = 0x0050;
  private static final int OP_SYNC = 0x0052;
  private static final int PROTOCOL_VERSION = 14;
  private static final int HEADER_BYTES = 18;

  private final int number;
  private final List<Channels> modules = new ArrayList<>();
  private final ByteBuffer packet = ByteBuffer.allocate(HEADER_BYTES + CHANNELS);

  /** It shrinks only after a packet has set the channels of a module that has gone to 0. */
  private int length;

  private int sequence;
  private boolean unsent;
  private long sentAt = System.nanoTime() - 1_000_000_000;

  Universe(int number) {
    this.number = number;
  }

  static ByteBuffer syncPacket() {
    return header(ByteBuffer.allocate(HEADER_BYTES), OP_SYNC).putShort((short) 0).flip();
  }

  private static ByteBuffer header(ByteBuffer packet, int opCode) {
    return packet.clear().put(ID).putShort((short) opCode).putShort((short) PROTOCOL_VERSION);
  }

  void add(Channels module) {
    modules.add(module);
    length = Math.max(length, lengthFor(module));
  }

  /** The length of a packet's data must be even. */
  private int lengthFor(Channels module) {
    return (levelsOf(module).length + 1) / 2 * 2;
  }

  void remove(Channels module) {
    unsent |= modules.remove(module);
  }

  boolean isUnused() {
    return modules.isEmpty();
  }

  void markChanged() {
    unsent = true;
  }

  /**
   * The nanoseconds until it is to be sent; 0 or less for now. Modules whose frames come at
   * different moments share the rate of the fastest, since a DMX line carries only 44 frames a
   * second.
   */
  long waitNanos(long now) {
    if (!unsent || modules.size() < 2) {
      return unsent ? 0 : Long.MAX_VALUE;
    }
    long frame = Long.MAX_VALUE;
    for (Channels module : modules) {
      frame = Math.min(frame, module.frameNanos);
    }
    // A little less, or jitter would push frames at that very rate ever later.
    return sentAt + frame / 10 * 9 - now;
  }

  /** The ArtDmx packet, which is valid until the next call. */
  ByteBuffer nextPacket(long now) {
    unsent = false;
    sentAt = now;
    sequence = sequence % 255 + 1;
    header(packet, OP_DMX)
        .put((byte) sequence)
        .put((byte) 0)
        .putShort(Short.reverseBytes((short) number))
        .putShort((short) length);
    byte[] merged = packet.array();
    Arrays.fill(merged, HEADER_BYTES, merged.length, (byte) 0);
    packet.position(0).limit(HEADER_BYTES + length);
    length = 0;
    for (Channels module : modules) {
      byte[] levels = levelsOf(module);
      length = Math.max(length, lengthFor(module));
      for (int i = 0; i < levels.length; i++) {
        merged[HEADER_BYTES + i] =
            (byte) Math.max(merged[HEADER_BYTES + i] & 0xFF, levels[i] & 0xFF);
      }
    }
    return packet;
  }

  private byte[] levelsOf(Channels module) {
    return module.levels(number - module.firstUniverse);
  }
}
