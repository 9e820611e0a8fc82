package cellophone.osc;

import static java.nio.charset.StandardCharsets.UTF_8;

import cellophone.control.Message;
import java.nio.BufferOverflowException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Writes one message at a time into a buffer of its own. One thread uses it. */
final class OscEncoder {
  /** What one UDP datagram can carry. */
  private static final int LARGEST = 65_504;

  private final ByteBuffer bytes = ByteBuffer.allocateDirect(LARGEST);
  private int nextTag;
  private int sizeAt;

  /** A whole message of ints, floats and strings; null if it is too large for a datagram. */
  @Nullable ByteBuffer encode(Message message) {
    try {
      begin(message.address().getBytes(UTF_8), message.arguments().size(), Packet.IMMEDIATELY);
      for (Object argument : message.arguments()) {
        if (argument instanceof Integer whole) {
          add(whole.intValue());
        } else if (argument instanceof Float real) {
          add(real.floatValue());
        } else {
          tag('s');
          string(((String) argument).replace('\0', '\ufffd').getBytes(UTF_8));
        }
      }
      return end();
    } catch (BufferOverflowException tooLarge) {
      return null;
    }
  }

  /** Starts a message of so many arguments; in a bundle, unless it is for at once. */
  OscEncoder begin(byte[] address, int arguments, long timeTag) {
    bytes.clear();
    sizeAt = -1;
    if (timeTag != Packet.IMMEDIATELY) {
      sizeAt = bytes.putLong(OscDecoder.BUNDLE).putLong(timeTag).position();
      bytes.putInt(0);
    }
    string(address);
    nextTag = bytes.put((byte) ',').position();
    for (int i = 0; i <= arguments; i++) {
      bytes.put((byte) 0);
    }
    pad();
    return this;
  }

  OscEncoder add(int value) {
    tag('i');
    bytes.putInt(value);
    return this;
  }

  OscEncoder add(float value) {
    tag('f');
    bytes.putFloat(value);
    return this;
  }

  /** Starts a blob as the last argument. Its bytes follow through {@link #blobByte}. */
  void beginBlob(int length) {
    tag('b');
    bytes.putInt(length);
  }

  void blobByte(int value) {
    bytes.put((byte) value);
  }

  /** The packet, which is good until the next one is begun. */
  ByteBuffer end() {
    pad();
    if (sizeAt >= 0) {
      bytes.putInt(sizeAt, bytes.position() - sizeAt - 4);
    }
    return bytes.flip();
  }

  private void tag(char tag) {
    bytes.put(nextTag++, (byte) tag);
  }

  private void string(byte[] text) {
    bytes.put(text).put((byte) 0);
    pad();
  }

  private void pad() {
    while (bytes.position() % 4 != 0) {
      bytes.put((byte) 0);
    }
  }
}
