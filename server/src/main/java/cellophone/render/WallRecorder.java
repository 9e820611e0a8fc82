package cellophone.render;

import cellophone.api.Frame;
import cellophone.api.Grid;
import cellophone.api.Shape;
import cellophone.api.Values;
import cellophone.control.AddressSpace;
import cellophone.engine.Engine;
import cellophone.patch.Patch;
import cellophone.patch.PortRef;
import cellophone.picture.Layout;
import cellophone.picture.Painter;
import cellophone.picture.Wall;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Draws what a wall shows while an offline engine plays, at a steady rate. Each picture is that of
 * the middle of its time on the screen, so it is as often early as late.
 */
public final class WallRecorder {
  /**
   * Which wall to draw, and at what size and rate.
   *
   * @param view what follows {@code /view/} in the wall's address, options too
   */
  public record Settings(String view, int width, int height, double fps) {
    public Wall wall(Patch patch) {
      String[] parts = view.split("\\?", 2);
      return new Wall(new AddressSpace(patch), parts[0], parts.length > 1 ? parts[1] : "");
    }
  }

  /** Is called on the thread that plays the engine. */
  @FunctionalInterface
  public interface Screen {
    /** The pixels are 0xRRGGBB, row after row. They must be neither changed nor kept. */
    void show(int[] pixels) throws IOException;
  }

  /** As the page does, it fades a picture that it has lost, or has found again, in this time. */
  private static final double FADE_SECONDS = 1;

  private record Change(long time, Runnable apply) {}

  private final Settings settings;
  private final Engine engine;
  private final Screen screen;
  private final long start;
  private final int rate;
  private final long pictures;
  private final List<PortFollower> followers;

  // The control stage adds to these, ahead of the pictures. Guarded by this.
  private final Deque<Change> cellChanges = new ArrayDeque<>();
  private final Deque<Change> lookChanges = new ArrayDeque<>();

  /** Null while the wall has nothing to show. */
  private @Nullable Painter painter;

  /** The last that had cells. It stays until its successor has some. */
  private @Nullable Painter shown;

  private @Nullable Values look;
  private double presence = 1;
  private long drawn;
  private @Nullable String notice;

  /** Must be made before the engine starts. It draws up to the sample {@code end}. */
  public WallRecorder(Engine engine, Settings settings, long end, Screen screen) {
    this.settings = settings;
    this.engine = engine;
    this.screen = screen;
    start = engine.time();
    rate = engine.patch().audio().rate();
    pictures = Math.max(1, Math.round((end - start) * settings.fps / rate));
    followers =
        List.of(
            new PortFollower(engine, selector(Wall::cells), end, new CellListener()),
            new PortFollower(engine, selector(Wall::look), end, new LookListener()));
  }

  /** A selector is asked at every block, and reading an address takes time. */
  private Function<Patch, @Nullable PortRef> selector(Function<Wall, @Nullable PortRef> port) {
    return new Function<>() {
      private @Nullable Patch known;
      private @Nullable PortRef found;

      @Override
      @SuppressWarnings("ReferenceEquality") // a patch is never changed, only replaced
      public @Nullable PortRef apply(Patch patch) {
        if (patch != known) {
          known = patch;
          found = port.apply(settings.wall(patch));
        }
        return found;
      }
    };
  }

  private synchronized void queue(Deque<Change> changes, long time, Runnable apply) {
    changes.add(new Change(time, apply));
  }

  private final class CellListener implements PortFollower.Listener {
    private @Nullable Layout layout;
    private boolean hasFrame;
    private long since;

    @Override
    public void onPort(@Nullable Shape<?> shape, long time) {
      Wall wall = settings.wall(engine.patch());
      Layout before = layout;
      Layout next = shape == null ? null : wall.layout();
      layout = next;
      hasFrame = false;
      since = time;
      if (next == null || !next.equals(before)) {
        queue(cellChanges, time, () -> replacePainter(wall, next, time));
      }
    }

    @Override
    public void onFrame(Frame frame) {
      hasFrame = true;
      if (layout != null) {
        Grid part = (Grid) layout.region().shape().newFrame();
        layout.region().copy(frame, part);
        long time = Math.max(since, frame.time());
        queue(
            cellChanges,
            time,
            () -> {
              if (painter != null) {
                painter.add(part, (double) time / rate);
              }
            });
      }
    }

    @Override
    public void onBlockEnd(Frame newest) {
      if (!hasFrame) {
        onFrame(newest);
      }
    }
  }

  private final class LookListener implements PortFollower.Listener {
    private @Nullable Shape<?> shape;
    private boolean hasFrame;

    @Override
    public void onPort(@Nullable Shape<?> next, long time) {
      shape = next;
      hasFrame = false;
      if (next == null) {
        queue(lookChanges, time, () -> look = null);
      }
    }

    @Override
    public void onFrame(Frame frame) {
      hasFrame = true;
      if (shape != null) {
        Values copy = (Values) shape.newFrame();
        copy.copy(frame);
        queue(
            lookChanges,
            frame.time(),
            () -> {
              look = copy;
              if (painter != null) {
                painter.set(copy);
              }
            });
      }
    }

    @Override
    public void onBlockEnd(Frame newest) {
      if (!hasFrame) {
        onFrame(newest);
      }
    }
  }

  private void replacePainter(Wall wall, @Nullable Layout layout, long time) {
    painter = layout == null ? null : new Painter(wall, layout, settings.width, settings.height);
    if (painter != null && look != null && wall.look() != null) {
      painter.set(look);
    } else if (painter == null && notice == null) {
      notice =
          "The picture goes dark at %.2f s: %s."
              .formatted((double) (time - start) / rate, String.join("; ", wall.mistakes()));
    }
  }

  /** Must be called after each block. It draws the pictures that are due. */
  public void afterBlock() throws IOException {
    long now = engine.time();
    for (int i = 0; i < followers.size(); i++) {
      followers.get(i).afterBlock(now);
    }
    for (; drawn < pictures && timeOf(drawn) < now; drawn++) {
      draw(timeOf(drawn));
    }
    applyUpTo(now - 1.0);
  }

  private double timeOf(long picture) {
    return start + (picture + 0.5) * rate / settings.fps;
  }

  private void applyUpTo(double time) {
    for (Change next = takeDue(time); next != null; next = takeDue(time)) {
      next.apply.run();
    }
  }

  private synchronized @Nullable Change takeDue(double time) {
    Change cells = cellChanges.peek();
    Change looks = lookChanges.peek();
    Deque<Change> first =
        cells != null && (looks == null || cells.time <= looks.time) ? cellChanges : lookChanges;
    return first.isEmpty() || first.getFirst().time > time ? null : first.removeFirst();
  }

  private void draw(double time) throws IOException {
    applyUpTo(time);
    shown = painter == null || painter.isEmpty() ? shown : painter;
    double step = (painter == null ? -1 : 1) / (FADE_SECONDS * settings.fps);
    presence = Math.max(0, Math.min(1, presence + step));
    screen.show(
        shown == null
            ? new int[settings.width * settings.height]
            : shown.paint(time / rate, presence * engine.openness()));
  }

  /** Says why the wall went dark, if it did. */
  public Optional<String> notice() {
    return Optional.ofNullable(notice);
  }
}
