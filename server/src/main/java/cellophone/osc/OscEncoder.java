package cellophone.osc;

import static java.nio.charset.StandardCharsets.UTF_8;

import cellophone.control.Message;
import com.illposed.osc.BufferBytesReceiver;
import com.illposed.osc.BytesReceiver;
import com.illposed.osc.OSCMessage;
import com.illposed.osc.OSCSerializeException;
import com.illposed.osc.OSCSerializer;
import com.illposed.osc.argument.handler.DoubleArgumentHandler;
import com.illposed.osc.argument.handler.FloatArgumentHandler;
import com.illposed.osc.argument.handler.IntegerArgumentHandler;
import com.illposed.osc.argument.handler.LongArgumentHandler;
import com.illposed.osc.argument.handler.StringArgumentHandler;
import java.nio.BufferOverflowException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes messages with JavaOSC's {@link OSCSerializer}. Not thread-safe. */
final class OscEncoder {
  private final ByteBuffer bytes = ByteBuffer.allocateDirect(Packet.MAX_SENT_BYTES);
  private final OSCSerializer serializer =
      new OSCSerializer(
          List.of(
              IntegerArgumentHandler.INSTANCE,
              LongArgumentHandler.INSTANCE,
              FloatArgumentHandler.INSTANCE,
              DoubleArgumentHandler.INSTANCE,
              new Utf8Handler()),
          Map.of(),
          new BufferBytesReceiver(bytes));

  /**
   * Encodes a message of numbers and strings.
   *
   * @return a packet that is valid until the next call, or null if it would not fit a datagram
   */
  @Nullable ByteBuffer encode(Message message) {
    try {
      serializer.write(new AnyAddressMessage(message));
      return bytes.flip();
    } catch (OSCSerializeException e) {
      if (e.getCause() instanceof BufferOverflowException) {
        return null;
      }
      throw new IllegalArgumentException("cannot encode a message to " + message.address(), e);
    }
  }

  /** JavaOSC's constructor rejects address patterns, so the address bypasses it. */
  private static final class AnyAddressMessage extends OSCMessage {
    private static final long serialVersionUID = 1;

    private final String address;

    AnyAddressMessage(Message message) {
      super("/", message.arguments());
      address = message.address();
    }

    @Override
    public String getAddress() {
      return address;
    }
  }

  /** Replaces a NUL, which would end the string early and shift every later argument. */
  private static final class Utf8Handler extends StringArgumentHandler {
    Utf8Handler() {
      super(UTF_8);
    }

    @Override
    public void serialize(BytesReceiver output, String value) {
      super.serialize(output, value.replace('\0', '\ufffd'));
    }
  }
}
