package cellophone.osc;

import cellophone.api.Frame;
import cellophone.api.Notes;
import cellophone.control.AddressSpace;
import cellophone.engine.Engine;
import cellophone.engine.Taps;
import cellophone.patch.StreamStyle;
import cellophone.stream.SpectrumMeter;
import cellophone.stream.StreamTap;
import java.nio.ByteBuffer;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;

/**
 * One port's frames on their way to one receiver: paced, and timed so that the last lands on time.
 */
final class FrameStream implements AutoCloseable {
  /** Packets that go out back to back. Clients' socket buffers hold several times as many. */
  private static final int BURST = 8;

  private static final long SHORTEST_GAP = 400_000;
  private static final long LONGEST_GAP = 2_000_000;

  /** A receiver that has stalled reads none, and must not gain one at every reload. */
  private static final int MOST_SAMPLERS = 4;

  private final StreamStyle style;
  private final Destination destination;
  private final SendContext context;
  private final FrameMessages messages;

  /** The one that is being read, and after it those of rebuilt ports. */
  private final Queue<StreamTap> samplers = new ConcurrentLinkedQueue<>();

  private final Taps.Handle watch;
  private int sent;
  private long resumeAt;
  private long timeTag;

  FrameStream(
      AddressSpace.StreamAddress stream,
      StreamStyle style,
      Destination destination,
      SendContext context) {
    this.style = style;
    this.destination = destination;
    this.context = context;
    messages = new FrameMessages(stream, style, destination.isConnection());
    resumeAt = context.time().nanos();
    Engine engine = context.engine();
    watch =
        engine
            .taps()
            .attach(
                stream.source(),
                shape -> {
                  if (shape.kind() != stream.shape().kind()) {
                    return frame -> {};
                  }
                  StreamTap sampler =
                      new StreamTap(
                          stream.isMeter() ? SpectrumMeter.shape(shape) : shape,
                          style,
                          engine.patch().audio(),
                          engine.health(),
                          context.senderParker());
                  samplers.add(sampler);
                  if (samplers.size() > MOST_SAMPLERS) {
                    samplers.remove();
                  }
                  return stream.isMeter()
                      ? new SpectrumMeter(shape, engine.patch().audio(), style.fps(), sampler)
                      : sampler;
                });
  }

  StreamStyle style() {
    return style;
  }

  /** Sends a burst if one is due, and returns the nanoseconds until the next may be. */
  long sendDue(long now) {
    StreamTap sampler = current();
    Frame frame = sampler == null ? null : sampler.frames.peek();
    if (sampler == null || frame == null) {
      return Long.MAX_VALUE;
    }
    int parts = messages.messageCount(frame, sampler.shape);
    int bursts = Math.max(1, (parts + BURST - 1) / BURST);
    long gap =
        destination.isConnection()
            ? 0
            : Math.max(SHORTEST_GAP, Math.min(LONGEST_GAP, (long) (0.4e9 / style.fps() / bursts)));
    boolean held = style.sync() == StreamStyle.Sync.HOLD;
    boolean lastBurst = parts - sent <= BURST;
    long moment = moment(frame);
    long wait = resumeAt - now;
    if (held && (sent == 0 || lastBurst)) {
      // A quarter more, since each sleep lasts a little longer than asked.
      wait = Math.max(wait, moment - now - (lastBurst ? 0 : (bursts - 1) * gap * 5 / 4));
    }
    if (wait > 0) {
      return wait;
    }
    if (sent == 0) {
      Frame newer = sampler.frames.peek(1);
      if (newer != null && !(frame instanceof Notes) && moment(newer) - now < 0) {
        context.engine().health().dropped.incrementAndGet();
        sampler.frames.release();
        return 0;
      }
      timeTag = held ? Packet.IMMEDIATELY : context.timeTags().tagAt(moment);
    }
    for (int end = Math.min(parts, sent + BURST); sent < end; sent++) {
      ByteBuffer packet =
          messages.encode(frame, sampler.shape, sent, timeTag, context.frameEncoder());
      if (packet != null) {
        destination.send(packet);
      }
    }
    resumeAt = now + (lastBurst ? 0 : gap);
    if (lastBurst) {
      sent = 0;
      sampler.frames.release();
    }
    return resumeAt - now;
  }

  private long moment(Frame frame) {
    return context.clock().nanosAt(frame.time()) + (long) (style.delay() * 1e9);
  }

  private @Nullable StreamTap current() {
    StreamTap first = samplers.peek();
    // Once a later one has a frame, the first will get no more.
    while (first != null
        && samplers.size() > 1
        && samplers.stream().skip(1).anyMatch(later -> later.frames.peek() != null)
        && first.frames.peek() == null) {
      samplers.remove();
      first = samplers.peek();
    }
    return first;
  }

  @Override
  public void close() {
    watch.close();
  }
}
