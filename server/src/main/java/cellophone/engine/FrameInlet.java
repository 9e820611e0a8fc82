package cellophone.engine;

import static java.util.Objects.requireNonNull;

import cellophone.api.Clock;
import cellophone.api.Frame;
import cellophone.api.In;
import cellophone.api.Notes;
import cellophone.api.Shape;
import cellophone.patch.Source;
import org.jspecify.annotations.Nullable;

/** An input of anything but audio. It takes at most one frame a tick. */
final class FrameInlet<F extends Frame> implements In<F> {
  private final Shape<F> shape;
  private final Health health;

  /** Notes are copied, to give each source ids of its own. */
  private final @Nullable Notes notes;

  private Link<?>[] links = {};
  private @Nullable Frame frame;
  private boolean fresh;

  FrameInlet(Shape<F> shape, Health health) {
    this.shape = shape;
    this.health = health;
    notes = shape.kind() == Notes.class ? (Notes) shape.newFrame() : null;
  }

  @Override
  public Shape<F> shape() {
    return shape;
  }

  @Override
  public F frame() {
    return shape.kind().cast(requireNonNull(frame));
  }

  @Override
  public boolean fresh() {
    return fresh;
  }

  void connect(Link<?>[] sources) {
    links = sources;
    frame = notes != null ? notes : sources[0].frame();
  }

  long pending() {
    long first = Clock.NEVER;
    for (Link<?> link : links) {
      first = Math.min(first, link.pending());
    }
    return first;
  }

  /** Takes the oldest frame that is due, and returns whether there was one. */
  boolean take(long now) {
    long first = pending();
    fresh = first <= now;
    for (int i = 0; fresh && i < links.length; i++) {
      Link<?> link = links[i];
      if (link.pending() <= first) {
        if (first < now && link.route() == Route.AHEAD) {
          health.late.incrementAndGet();
        }
        Frame taken = link.take();
        frame = notes == null ? taken : relabel((Notes) taken, notes, link.source());
        break;
      }
    }
    return fresh;
  }

  private static Notes relabel(Notes from, Notes to, Source source) {
    long salt = (long) source.module().hashCode() << 32;
    to.clear();
    for (int i = 0; i < from.size(); i++) {
      to.add(from.event(i), from.id(i) ^ salt, from.channel(i), from.pitch(i), from.velocity(i));
    }
    to.stamp(from.time(), from.span(), from.last());
    return to;
  }
}
