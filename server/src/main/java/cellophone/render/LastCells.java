package cellophone.render;

import static java.util.Objects.requireNonNull;

import cellophone.api.Frame;
import cellophone.api.Shape;
import cellophone.engine.Engine;
import cellophone.patch.Patch;
import cellophone.patch.PortRef;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Follows a grid through a render and its rebuilds, for a picture of how it has ended. */
final class LastCells {
  private final int side;
  private final PortFollower follower;

  // Guarded by the follower. The history is null until the patch has had the grid.
  private @Nullable GridHistory history;
  private OptionalLong goneSince = OptionalLong.empty();

  /**
   * Must be made before the engine starts. Frames from the sample {@code end} on are left out.
   *
   * @param grid null for the patch's first
   * @param side of the picture, in pixels
   */
  LastCells(Engine engine, @Nullable PortRef grid, long end, int side) {
    this.side = side;
    follower =
        new PortFollower(
            engine, patch -> grid == null ? firstGrid(patch) : grid, end, new Listener());
  }

  private static @Nullable PortRef firstGrid(Patch patch) {
    return patch.modules().values().stream()
        .flatMap(module -> module.gridPort().stream())
        .findFirst()
        .orElse(null);
  }

  private final class Listener implements PortFollower.Listener {
    @Override
    public void onPort(@Nullable Shape<?> shape, long time) {
      goneSince = shape == null ? OptionalLong.of(time) : OptionalLong.empty();
      if (shape != null) {
        history = new GridHistory(shape, side);
      }
    }

    @Override
    public void onFrame(Frame frame) {
      requireNonNull(history).add(frame);
    }

    @Override
    public void onBlockEnd(Frame newest) {
      requireNonNull(history).startWith(newest);
    }
  }

  /** Must be called after each block, with the first sample of the next. */
  void afterBlock(long next) {
    follower.afterBlock(next);
  }

  /** Whether the patch has never had the grid. */
  boolean isEmpty() {
    synchronized (follower) {
      return history == null;
    }
  }

  /** The sample at which a rebuild took the grid away, unless it has come back. */
  OptionalLong goneSince() {
    synchronized (follower) {
      return goneSince;
    }
  }

  void draw(Bitmap bitmap, int left, int top) {
    synchronized (follower) {
      if (history != null) {
        history.draw(bitmap, left, top);
      }
    }
  }
}
