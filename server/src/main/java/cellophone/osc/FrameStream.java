package cellophone.osc;

import cellophone.api.Clock;
import cellophone.api.Frame;
import cellophone.api.Notes;
import cellophone.api.Shape;
import cellophone.control.AddressSpace;
import cellophone.patch.StreamStyle;
import cellophone.stream.Viewer;
import java.nio.ByteBuffer;

/**
 * Sends one port's frames to one destination. A frame goes out in bursts of packets, timed so that
 * the last burst leaves when the frame is heard.
 */
final class FrameStream implements AutoCloseable {
  /** Packets that go out back to back. Clients' socket buffers hold several times as many. */
  private static final int BURST = 8;

  private static final long SHORTEST_GAP_NANOS = 400_000;
  private static final long LONGEST_GAP_NANOS = 2_000_000;

  private final StreamStyle style;
  private final Destination destination;
  private final SendContext context;
  private final FrameMessages messages;
  private final Viewer viewer;

  /** How many messages of the current frame have been sent. */
  private int sent;

  private long nextBurstAt;
  private long timeTag;

  FrameStream(
      AddressSpace.StreamAddress stream,
      StreamStyle style,
      Destination destination,
      SendContext context,
      Runnable wakeSender) {
    this.style = style;
    this.destination = destination;
    this.context = context;
    messages = new FrameMessages(stream, style, destination.isConnection());
    nextBurstAt = context.time().nanos();
    viewer = context.streams().open(stream.source(), stream.shape().kind(), style, wakeSender);
  }

  StreamStyle style() {
    return style;
  }

  /** Sends a burst if one is due, and returns the nanoseconds until the next may be. */
  long sendDue(long now) {
    Frame frame = viewer.peek();
    if (frame == null) {
      return Long.MAX_VALUE;
    }
    Shape<?> shape = viewer.shape();
    int count = messages.messageCount(frame, shape);
    int bursts = Math.max(1, (count + BURST - 1) / BURST);
    long gap = gapNanos(bursts);
    boolean held = style.sync() == StreamStyle.Sync.HOLD;
    boolean lastBurst = count - sent <= BURST;
    long dueAt = dueAt(frame.time());
    long wait = nextBurstAt - now;
    if (held && (sent == 0 || lastBurst)) {
      // The first burst starts a quarter early, since each sleep lasts a little longer than asked.
      wait = Math.max(wait, dueAt - now - (lastBurst ? 0 : (bursts - 1) * gap * 5 / 4));
    }
    if (wait > 0) {
      return wait;
    }
    if (sent == 0) {
      if (!(frame instanceof Notes) && isNextOverdue(now)) {
        context.engine().health().dropped.incrementAndGet();
        viewer.release();
        return 0;
      }
      timeTag = held ? Packet.IMMEDIATELY : context.timeTags().tagAt(dueAt);
      if (frame instanceof Notes notes && notes.endsAll()) {
        messages.endNotes(timeTag, context.frameEncoder(), destination);
      }
    }
    for (int end = Math.min(count, sent + BURST); sent < end; sent++) {
      ByteBuffer packet = messages.encode(frame, shape, sent, timeTag, context.frameEncoder());
      if (packet != null) {
        destination.send(packet);
      }
    }
    nextBurstAt = now + (lastBurst ? 0 : gap);
    if (lastBurst) {
      sent = 0;
      viewer.release();
    }
    return nextBurstAt - now;
  }

  /** Spreads a frame's bursts over 40 % of the time between frames. A connection needs no gaps. */
  private long gapNanos(int bursts) {
    long even = (long) (0.4e9 / style.fps() / bursts);
    return destination.isConnection()
        ? 0
        : Math.max(SHORTEST_GAP_NANOS, Math.min(LONGEST_GAP_NANOS, even));
  }

  private boolean isNextOverdue(long now) {
    long next = viewer.nextTime();
    return next != Clock.NEVER && dueAt(next) - now < 0;
  }

  private long dueAt(long sample) {
    return context.clock().nanosAt(sample) + (long) (style.delay() * 1e9);
  }

  @Override
  public void close() {
    viewer.close();
  }
}
