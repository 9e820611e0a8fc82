package cellophone.cluster;

import cellophone.api.Place;
import cellophone.state.SavedState;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.util.Arrays;

/**
 * The state that one machine sends another, with the chain of the stamps and the last firing of a
 * rule that it includes.
 */
record StateTransfer(long chain, long lastFiring, SavedState state) {
  byte[] bytes() throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    bytes.write(ByteBuffer.allocate(2 * Long.BYTES).putLong(chain).putLong(lastFiring).array());
    state.write(Channels.newChannel(bytes));
    return bytes.toByteArray();
  }

  /** Files that the patch names are looked for beside {@code origin}. */
  static StateTransfer read(byte[] bytes, Place origin) throws IOException {
    return new StateTransfer(
        ByteBuffer.wrap(bytes).getLong(),
        ByteBuffer.wrap(bytes).getLong(Long.BYTES),
        SavedState.read(Arrays.copyOfRange(bytes, 2 * Long.BYTES, bytes.length), origin));
  }
}
