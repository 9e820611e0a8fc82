package cellophone.engine;

import static java.util.Objects.requireNonNull;

import cellophone.api.Clock;
import cellophone.api.Frame;
import cellophone.api.Notes;
import cellophone.api.Partials;
import cellophone.api.Shape;
import cellophone.api.Values;
import cellophone.dsp.Finite;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** An output of anything but audio. The module writes straight into the next slot of its ring. */
final class FrameOutlet<F extends Frame> extends Outlet<F> {
  private static final long NONE = -1;

  private static final byte NOTHING = 0;
  private static final byte SLOT = 1;
  private static final byte OVERFLOW = 2;

  private final Node node;
  private final EngineContext context;

  /**
   * An audio module cannot wait for room, so a frame that finds no slot is written here and
   * dropped.
   */
  private final @Nullable F overflow;

  private @Nullable FrameRing<F> ring;

  /** Which frame the module is writing. A reference would cost the collector a memory fence. */
  private byte filling = NOTHING;

  private long claimed = NONE;
  private boolean written;
  private boolean hasDirectReader;
  private boolean budgeted;
  private long budgetEnd;
  private int budgetLeft;

  FrameOutlet(Node node, Shape<F> shape, EngineContext context) {
    super(shape);
    this.node = node;
    this.context = context;
    overflow = node.isAudio() ? shape.newFrame() : null;
  }

  @Override
  public F next(int span) {
    if (filling == NOTHING) {
      if (overflow != null && (isFull() || freeFrom(node.time()) > node.time())) {
        filling = OVERFLOW;
        context.health().dropped.incrementAndGet();
      } else {
        claim();
        filling = SLOT;
      }
    }
    F frame = frame();
    frame.stamp(node.time(), span, node.inlets().hasEnded());
    if (node.isSettled()) {
      frame.markSettled();
    }
    return frame;
  }

  @Override
  public F frame() {
    return filling == SLOT
        ? ring().get(claimed)
        : filling == NOTHING ? newest() : requireNonNull(overflow);
  }

  /** The frame that a reader on another thread sees before its first real one. */
  F blank(FrameRing<F> next) {
    return overflow != null ? overflow : next.get(0);
  }

  @Override
  Node node() {
    return node;
  }

  /** Whether any frame has been published. */
  boolean isWritten() {
    return written;
  }

  /** Whether a reader on another thread still holds the next slot. */
  boolean isFull() {
    return claimed == NONE && ring().isFull();
  }

  /** The first sample from {@code now} on at which the readers can take another frame. */
  long freeFrom(long now) {
    if (budgetLeft == 0 && now < budgetEnd) {
      return budgetEnd;
    }
    if (hasDirectReader && overflow == null) {
      for (RingReader<?> reader : ring().readers()) {
        if (reader.route() == Route.DIRECT && reader.pending() != Clock.NEVER) {
          return now + 1;
        }
      }
    }
    return now;
  }

  /** Publishes the frame that the module wrote in this tick, if any. */
  void publish() {
    if (filling == NOTHING) {
      return;
    }
    F frame = frame();
    filling = NOTHING;
    if (claimed == NONE) {
      return;
    }
    commit();
    if (budgeted) {
      if (frame.time() >= budgetEnd) {
        budgetEnd = context.blockStart(frame.time()) + context.audio().block();
        budgetLeft = Route.budget(context.audio());
      }
      budgetLeft--;
    }
    for (RingReader<?> reader : ring().readers()) {
      reader.wakeReader();
    }
    for (Tap tap : taps()) {
      tap.onFrame(frame);
    }
  }

  /** Whether the frame of this tick is free of NaN and infinity. */
  boolean isFinite() {
    F frame = filling == NOTHING ? null : frame();
    return frame instanceof Partials partials
        ? Finite.all(partials.frequencies())
            && Finite.all(partials.amplitudes())
            && Finite.all(partials.phases())
        : !(frame instanceof Values values) || Finite.all(values.array());
  }

  /**
   * Discards the frame of a module that has failed, and ends its notes. The claimed slot is reused.
   */
  void abandon() {
    filling = NOTHING;
    if (shape().kind() == Notes.class && !isFull()) {
      endAllNotes(next(0));
      publish();
    }
  }

  /** Saves the newest frame, and any earlier ones that a reader on this thread has not read. */
  void save(ByteBuffer out) {
    int count = written && shape().kind() != Notes.class ? 1 : 0;
    for (RingReader<?> reader : ring().readers()) {
      count = Math.max(count, reader.unread());
    }
    out.putLong(budgetEnd).putInt(budgetLeft).putInt(count);
    for (int back = count - 1; back >= 0; back--) {
      SnapshotCodec.putStamped(ring().get(ring().cursor() - back), out);
    }
  }

  /**
   * Restores the frames and marks the newest as unread. {@link RingReader#resume} then corrects
   * that for the readers that the snapshot has.
   */
  void load(ByteBuffer in) {
    budgetEnd = in.getLong();
    budgetLeft = in.getInt();
    setUnread(0);
    if (written && shape().kind() == Notes.class && !isFull()) {
      // The restored module will not end the notes that are sounding now.
      F end = slot();
      endAllNotes(end);
      end.stamp(node.time(), 0, false);
      commit();
    }
    for (int left = in.getInt(); left > 0; left--) {
      setUnread(0);
      if (isFull()) {
        return;
      }
      SnapshotCodec.getStamped(in, slot());
      commit();
      setUnread(1);
      for (Tap tap : taps()) {
        tap.onFrame(newest());
      }
    }
  }

  private static void endAllNotes(Frame frame) {
    frame.clear();
    ((Notes) frame).markEndsAll();
  }

  private F slot() {
    claim();
    return ring().get(claimed);
  }

  private void claim() {
    claimed = claimed == NONE ? ring().claim() : claimed;
  }

  private void commit() {
    ring().publish(claimed);
    claimed = NONE;
    written = true;
  }

  private void setUnread(int unread) {
    for (RingReader<?> reader : ring().readers()) {
      reader.setUnread(unread);
    }
  }

  void endBlock(long end) {
    for (Tap tap : taps()) {
      if (written) {
        tap.onBlockEnd(newest(), end);
      }
    }
  }

  /**
   * Switches to a ring, which may be a new one, and to its readers.
   *
   * @param deep whether any reader takes several frames at a time. The frames in each block are
   *     then limited to {@link Route#budget}
   */
  void connect(FrameRing<F> next, RingReader<?>[] readers, boolean deep) {
    if (ring != null && !next.equals(ring)) {
      F newest = newest();
      next.get(0).copy(newest);
      next.get(0).stamp(newest.time(), newest.span(), newest.last());
      if (newest.settled()) {
        next.get(0).markSettled();
      }
      claimed = NONE;
    }
    ring = next;
    next.readers(readers);
    budgeted = deep;
    hasDirectReader = false;
    for (RingReader<?> reader : readers) {
      hasDirectReader |= reader.route() == Route.DIRECT;
    }
  }

  private F newest() {
    return ring().get(ring().cursor());
  }

  private FrameRing<F> ring() {
    return requireNonNull(ring);
  }
}
