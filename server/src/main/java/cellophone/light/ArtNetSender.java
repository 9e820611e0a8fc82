package cellophone.light;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import cellophone.api.Frame;
import cellophone.api.Grid;
import cellophone.api.Shape;
import cellophone.engine.Engine;
import cellophone.engine.ParameterValue;
import cellophone.engine.Taps;
import cellophone.patch.Endpoint;
import cellophone.patch.ModulePlan;
import cellophone.patch.Palette;
import cellophone.patch.StreamStyle;
import cellophone.stream.PlaybackClock;
import cellophone.stream.StreamTap;
import cellophone.support.Parker;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.util.List;
import java.util.stream.IntStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sends the frames of one {@code artnet} module. It goes dark when it is closed, or the gallery is.
 */
final class ArtNetSender {
  private static final Logger LOG = LoggerFactory.getLogger(ArtNetSender.class);
  private static final byte[] ID = "Art-Net\0".getBytes(US_ASCII);
  private static final int DMX = 0x0050;
  private static final int SYNC = 0x0052;
  private static final int PROTOCOL = 14;

  /** Controllers give a still picture up after some seconds, so it is sent again. */
  private static final long AGAIN_NANOS = 1_000_000_000;

  private static final long LOOKUP_NANOS = 10_000_000_000L;

  private final ModulePlan module;
  private final Engine engine;
  private final PlaybackClock clock;
  private final DatagramChannel channel;
  private final StreamTap sampler;
  private final Taps.Handle watch;
  private final Grid shown;
  private final long delay;
  private final int[] colours;
  private final ByteBuffer packet = ByteBuffer.allocate(18 + 512);
  private InetSocketAddress address = InetSocketAddress.createUnresolved("", 0);
  private long lookedUpAt = System.nanoTime() - LOOKUP_NANOS;
  private long sentAt = System.nanoTime();
  private int sequence;
  private boolean failing;

  ArtNetSender(
      ModulePlan module,
      Engine engine,
      PlaybackClock clock,
      DatagramChannel channel,
      Parker sender) {
    this.module = module;
    this.engine = engine;
    this.clock = clock;
    this.channel = channel;
    ModulePlan.Input input = module.inputs().get(0);
    Shape<?> shape = requireNonNull(input.shape());
    double seconds = (Double) setting("delay");
    delay = (long) (1e9 * seconds);
    StreamStyle style =
        new StreamStyle(
            (Double) setting("fps"),
            Integer.MAX_VALUE,
            seconds,
            StreamStyle.Sync.HOLD,
            StreamStyle.Format.INTS,
            List.of());
    sampler = new StreamTap(shape, style, engine.patch().audio(), engine.health(), sender);
    shown = (Grid) shape.newFrame();
    colours = new int[shape.states()];
    watch =
        engine
            .taps()
            .attach(input.sources().get(0), now -> now.equals(shape) ? sampler : frame -> {});
  }

  private Object setting(String name) {
    ParameterValue live = engine.read(module, name);
    return live != null ? live.value() : requireNonNull(module.setting(name));
  }

  /** Sends what is due, and returns the nanoseconds until more may be. */
  long pump(long now) {
    boolean fresh = false;
    long wait = AGAIN_NANOS;
    for (Frame frame = sampler.frames.peek(); frame != null; frame = sampler.frames.peek()) {
      wait = clock.nanosAt(frame.time()) + delay - now;
      if (wait > 0) {
        break;
      }
      shown.copy(frame);
      sampler.frames.release();
      fresh = true;
    }
    if (fresh || now - sentAt >= AGAIN_NANOS) {
      sentAt = now;
      send((Double) setting("brightness") * engine.openness());
      return 0;
    }
    return Math.min(wait, sentAt + AGAIN_NANOS - now);
  }

  private void send(double brightness) {
    mix(brightness);
    boolean serpentine = (Boolean) setting("serpentine");
    int width = shown.width();
    int pixels = width * shown.rows();
    sequence = sequence % 255 + 1;
    for (int first = 0, universe = (Integer) setting("universe");
        first < pixels;
        first += ArtNet.PIXELS_A_UNIVERSE, universe++) {
      int count = Math.min(ArtNet.PIXELS_A_UNIVERSE, pixels - first);
      int length = (3 * count + 1) & ~1;
      begin(DMX)
          .put((byte) sequence)
          .put((byte) 0)
          .putShort(Short.reverseBytes((short) universe))
          .putShort((short) length);
      for (int pixel = first; pixel < first + count; pixel++) {
        int row = pixel / width;
        int colour =
            colours[
                shown.get(
                    serpentine && row % 2 == 1 ? width - 1 - pixel % width : pixel % width, row)];
        packet.put((byte) (colour >> 16)).putShort((short) colour);
      }
      post(packet.put(new byte[length - 3 * count]));
    }
    post(begin(SYNC).putShort((short) 0));
  }

  /** Each state's three bytes, in the pixels' order. */
  private void mix(double brightness) {
    Palette palette = (Palette) setting("palette");
    String order = ((ArtNet.ColourOrder) setting("order")).name();
    double gamma = (Double) setting("gamma");
    int[] levels =
        IntStream.range(0, 256)
            .map(level -> (int) Math.round(255 * brightness * Math.pow(level / 255.0, gamma)))
            .toArray();
    for (int state = 0; state < colours.length; state++) {
      int rgb = palette.colour(state, colours.length);
      colours[state] =
          order
              .chars()
              .reduce(
                  0,
                  (bytes, letter) ->
                      bytes << 8 | levels[rgb >> (8 * "BGR".indexOf(letter)) & 0xFF]);
    }
  }

  private ByteBuffer begin(int operation) {
    return packet.clear().put(ID).putShort((short) operation).putShort((short) PROTOCOL);
  }

  private void post(ByteBuffer whole) {
    Endpoint to = (Endpoint) setting("to");
    if (System.nanoTime() - lookedUpAt >= LOOKUP_NANOS && (address.isUnresolved() || failing)) {
      address = new InetSocketAddress(to.host(), to.port());
      lookedUpAt = System.nanoTime();
    }
    try {
      channel.send(whole.flip(), address);
      failing = false;
    } catch (IOException | IllegalArgumentException e) {
      engine.health().dropped.incrementAndGet();
      if (!failing) {
        LOG.warn("'{}' cannot reach {}, and goes on trying", module.name(), to);
      }
      failing = true;
    }
  }

  void close() {
    watch.close();
    send(0);
  }
}
