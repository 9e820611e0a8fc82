package cellophone.osc;

import cellophone.api.Frame;
import cellophone.api.Notes;
import cellophone.control.Tree;
import cellophone.engine.Engine;
import cellophone.engine.Meter;
import cellophone.engine.Sampler;
import cellophone.engine.Taps;
import cellophone.patch.StreamStyle;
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
  private final Receiver receiver;
  private final Outbound out;
  private final FrameMessages messages;

  /** The one that is being read, and after it those of rebuilt ports. */
  private final Queue<Sampler> samplers = new ConcurrentLinkedQueue<>();

  private final Taps.Watch watch;
  private int sent;
  private long resumeAt;
  private long timeTag;

  FrameStream(Tree.Feed feed, StreamStyle style, Receiver receiver, Outbound out) {
    this.style = style;
    this.receiver = receiver;
    this.out = out;
    messages = new FrameMessages(feed, style, receiver.isConnection());
    resumeAt = out.time().nanos();
    Engine engine = out.engine();
    watch =
        engine
            .taps()
            .watch(
                feed.source(),
                shape -> {
                  if (shape.kind() != feed.shape().kind()) {
                    return frame -> {};
                  }
                  Sampler sampler =
                      new Sampler(
                          feed.isMeter() ? Meter.shape(shape) : shape,
                          style,
                          engine.patch().audio(),
                          engine.health(),
                          out.sender());
                  samplers.add(sampler);
                  if (samplers.size() > MOST_SAMPLERS) {
                    samplers.remove();
                  }
                  return feed.isMeter()
                      ? new Meter(shape, engine.patch().audio(), style.fps(), sampler)
                      : sampler;
                });
  }

  StreamStyle style() {
    return style;
  }

  /** Sends a burst if one is due, and returns the nanoseconds until the next may be. */
  long pump(long now) {
    Sampler sampler = current();
    Frame frame = sampler == null ? null : sampler.frames.peek();
    if (sampler == null || frame == null) {
      return Long.MAX_VALUE;
    }
    int parts = messages.count(frame, sampler.shape);
    int bursts = Math.max(1, (parts + BURST - 1) / BURST);
    long gap =
        receiver.isConnection()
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
        out.engine().health().dropped.incrementAndGet();
        sampler.frames.release();
        return 0;
      }
      timeTag = held ? Packet.IMMEDIATELY : out.tags().tagAt(moment);
    }
    for (int end = Math.min(parts, sent + BURST); sent < end; sent++) {
      ByteBuffer packet = messages.encode(frame, sampler.shape, sent, timeTag, out.encoder());
      if (packet != null) {
        receiver.send(packet);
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
    return out.clock().nanosAt(frame.time()) + (long) (style.delay() * 1e9);
  }

  private @Nullable Sampler current() {
    Sampler first = samplers.peek();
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
