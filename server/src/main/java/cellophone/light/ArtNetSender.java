package cellophone.light;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import cellophone.api.Frame;
import cellophone.api.Grid;
import cellophone.api.Shape;
import cellophone.engine.Engine;
import cellophone.engine.ParameterValue;
import cellophone.patch.ModulePlan;
import cellophone.patch.Palette;
import cellophone.patch.StreamStyle;
import cellophone.stream.PlaybackClock;
import cellophone.stream.Streams;
import cellophone.stream.Viewer;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Sends the frames of one {@code artnet} module, each as ArtDmx packets and an ArtSync, at the
 * moment that it is heard. The pixels fade with the opening, and go dark when this is closed.
 */
final class ArtNetSender {
  private static final byte[] ID = "Art-Net\0".getBytes(US_ASCII);

  // Op codes are little-endian on the wire, so these are 0x5000 and 0x5200 with their bytes
  // swapped.
  private static final int OP_DMX = 0x0050;
  private static final int OP_SYNC = 0x0052;

  private static final int PROTOCOL_VERSION = 14;
  private static final int LARGEST_PACKET = 18 + 512;

  /** Controllers time out after some seconds without packets, so a still picture is resent. */
  private static final long RESEND_NANOS = 1_000_000_000;

  private final ModulePlan module;
  private final Engine engine;
  private final PlaybackClock clock;
  private final ArtNetTarget target;
  private final Shape<?> shape;
  private final Grid picture;
  private final long delayNanos;

  /** Each state's three bytes, in the order in which the pixels take them. */
  private final int[] colours;

  /** One for each universe, and then the ArtSync. */
  private final List<ByteBuffer> packets;

  private final Viewer viewer;
  private long sentAt = System.nanoTime();
  private boolean unsent;
  private int sequence;

  ArtNetSender(
      ModulePlan module,
      Engine engine,
      Streams streams,
      PlaybackClock clock,
      ArtNetTarget target,
      Runnable wake) {
    this.module = module;
    this.engine = engine;
    this.clock = clock;
    this.target = target;
    ModulePlan.Input input = module.inputs().get(0);
    shape = requireNonNull(input.shape());
    picture = (Grid) shape.newFrame();
    colours = new int[shape.states()];
    packets =
        Stream.generate(() -> ByteBuffer.allocate(LARGEST_PACKET))
            .limit(ArtNet.universes(shape) + 1L)
            .toList();
    double delay = (Double) setting("delay");
    delayNanos = (long) (1e9 * delay);
    StreamStyle style =
        new StreamStyle(
            (Double) setting("fps"),
            Integer.MAX_VALUE,
            delay,
            StreamStyle.Sync.HOLD,
            StreamStyle.Format.INTS,
            List.of());
    // Opened last, so that a throw above leaves nothing to close.
    viewer = streams.open(input.sources().get(0), Grid.class, style, wake);
  }

  private Object setting(String name) {
    ParameterValue live = engine.read(module, name);
    return live != null ? live.value() : requireNonNull(module.setting(name));
  }

  /** Sends the newest frame that is due, and returns the nanoseconds until more may be. */
  long sendDue(long now) {
    long wait = RESEND_NANOS;
    for (Frame frame = viewer.peek(); frame != null; frame = viewer.peek()) {
      long left = clock.nanosAt(frame.time()) + delayNanos - now;
      if (left > 0) {
        wait = left;
        break;
      }
      // Frames of a new shape are for the sender that will replace this one.
      if (viewer.shape().equals(shape)) {
        picture.copy(frame);
        unsent = true;
      }
      viewer.release();
    }
    if (!target.refresh(now)) {
      return wait;
    }
    if (unsent || now - sentAt >= RESEND_NANOS) {
      send((Double) setting("brightness") * engine.openness());
      unsent = false;
      sentAt = now;
      return 0;
    }
    return Math.min(wait, sentAt + RESEND_NANOS - now);
  }

  private void send(double brightness) {
    updateColours(brightness);
    sequence = sequence % 255 + 1;
    int universes = packets.size() - 1;
    for (int index = 0; index < universes; index++) {
      fillUniverse(index);
    }
    header(packets.get(universes), OP_SYNC).putShort((short) 0).flip();
    target.send(packets);
  }

  private void fillUniverse(int index) {
    boolean serpentine = (Boolean) setting("serpentine");
    int universe = (Integer) setting("universe") + index;
    int first = index * ArtNet.PIXELS_PER_UNIVERSE;
    int count = Math.min(ArtNet.PIXELS_PER_UNIVERSE, shape.size() - first);
    // The length of the data must be even.
    int padding = count % 2;
    ByteBuffer packet =
        header(packets.get(index), OP_DMX)
            .put((byte) sequence)
            .put((byte) 0)
            .putShort(Short.reverseBytes((short) universe))
            .putShort((short) (3 * count + padding));
    int width = picture.width();
    for (int pixel = first; pixel < first + count; pixel++) {
      int row = pixel / width;
      int x = serpentine && row % 2 == 1 ? width - 1 - pixel % width : pixel % width;
      int colour = colours[picture.get(x, row)];
      packet.put((byte) (colour >> 16)).putShort((short) colour);
    }
    packet.put(new byte[padding]).flip();
  }

  private void updateColours(double brightness) {
    Palette palette = (Palette) setting("palette");
    String order = ((ArtNet.ColourOrder) setting("order")).name();
    double gamma = (Double) setting("gamma");
    int[] levels =
        IntStream.range(0, 256)
            .map(level -> (int) Math.round(255 * brightness * Math.pow(level / 255.0, gamma)))
            .toArray();
    for (int state = 0; state < colours.length; state++) {
      int rgb = palette.colour(state, colours.length);
      int bytes = 0;
      for (int i = 0; i < order.length(); i++) {
        bytes = bytes << 8 | levels[rgb >> (8 * "BGR".indexOf(order.charAt(i))) & 0xFF];
      }
      colours[state] = bytes;
    }
  }

  private static ByteBuffer header(ByteBuffer packet, int opCode) {
    return packet.clear().put(ID).putShort((short) opCode).putShort((short) PROTOCOL_VERSION);
  }

  void close() {
    try {
      viewer.close();
      send(0);
    } finally {
      target.clearProblem();
    }
  }
}
