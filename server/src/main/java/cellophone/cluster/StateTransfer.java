package cellophone.cluster;

import cellophone.api.Place;
import cellophone.control.FiringProgress;
import cellophone.state.SavedState;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.util.Arrays;

/**
 * The state that one machine sends another, with the chain of the stamps and the firings of rules
 * that it includes.
 */
record StateTransfer(long chain, FiringProgress firings, SavedState state) {
  private static final int HEADER_BYTES = 3 * Long.BYTES;

  byte[] bytes() throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    bytes.write(
        ByteBuffer.allocate(HEADER_BYTES)
            .putLong(chain)
            .putLong(firings.committed())
            .putLong(firings.sent())
            .array());
    state.write(Channels.newChannel(bytes));
    return bytes.toByteArray();
  }

  /** Files that the patch names are looked for beside {@code origin}. */
  static StateTransfer read(byte[] bytes, Place origin) throws IOException {
    ByteBuffer header = ByteBuffer.wrap(bytes);
    return new StateTransfer(
        header.getLong(),
        new FiringProgress(header.getLong(), header.getLong()),
        SavedState.read(Arrays.copyOfRange(bytes, HEADER_BYTES, bytes.length), origin));
  }
}
