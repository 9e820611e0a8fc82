package cellophone.osc;

import java.nio.ByteBuffer;

/**
 * Writes the messages of a stream number by number, without allocating. JavaOSC would allocate
 * twice for every cell. Not thread-safe.
 */
final class FrameEncoder {
  /** Where the size of a bundle's first element is: after the mark and the time tag. */
  private static final int ELEMENT_SIZE_INDEX = 16;

  private final ByteBuffer bytes = ByteBuffer.allocateDirect(Packet.MAX_SENT_BYTES);
  private int nextTagIndex;
  private boolean bundled;

  /** Starts a message. It goes in a bundle unless the time tag is {@link Packet#IMMEDIATELY}. */
  FrameEncoder begin(byte[] address, int argumentCount, long timeTag) {
    bytes.clear();
    bundled = timeTag != Packet.IMMEDIATELY;
    if (bundled) {
      bytes.putLong(Packet.BUNDLE_MARK).putLong(timeTag).putInt(0);
    }
    bytes.put(address).put((byte) 0);
    pad();
    nextTagIndex = bytes.put((byte) ',').position();
    for (int i = 0; i <= argumentCount; i++) {
      bytes.put((byte) 0);
    }
    pad();
    return this;
  }

  FrameEncoder add(int value) {
    bytes.put(nextTagIndex++, (byte) 'i').putInt(value);
    return this;
  }

  FrameEncoder add(float value) {
    bytes.put(nextTagIndex++, (byte) 'f').putFloat(value);
    return this;
  }

  /** Starts a blob as the last argument. Its bytes follow through {@link #addBlobByte}. */
  void beginBlob(int length) {
    bytes.put(nextTagIndex++, (byte) 'b').putInt(length);
  }

  void addBlobByte(int value) {
    bytes.put((byte) value);
  }

  /** Returns the packet, which is valid until the next {@link #begin}. */
  ByteBuffer end() {
    pad();
    if (bundled) {
      bytes.putInt(ELEMENT_SIZE_INDEX, bytes.position() - ELEMENT_SIZE_INDEX - 4);
    }
    return bytes.flip();
  }

  private void pad() {
    while (bytes.position() % 4 != 0) {
      bytes.put((byte) 0);
    }
  }
}
