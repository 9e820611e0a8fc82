package cellophone.render;

import cellophone.api.Audio;
import cellophone.api.Clock;
import cellophone.api.Frame;
import cellophone.api.Grid;
import cellophone.api.Shape;
import cellophone.engine.Engine;
import cellophone.measures.CellMeasures;
import cellophone.measures.CellMeter;
import cellophone.measures.FlashCounter;
import cellophone.measures.Measures;
import cellophone.measures.Reading;
import cellophone.measures.SoundMeter;
import cellophone.measures.ViewMeasures;
import cellophone.patch.Patch;
import cellophone.patch.PortRef;
import cellophone.picture.View;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Takes the measures of an offline engine: of its sound, and of its first automata and views. */
public final class OfflineMeter {
  private static final int MAX_GRIDS = 8;

  // A view is drawn at this size, and as often as a projector would.
  private static final int VIEW_PIXELS = 32;
  private static final int VIEW_FPS = 60;

  private final Engine engine;
  private final long start;
  private final long end;
  private final SoundMeter sound;
  private final List<Cells> grids;
  private final List<Projection> views;

  /**
   * Must be made before the engine starts. It measures up to the engine's sample {@code end}.
   *
   * @param listener is given a reading for each tenth of a second, within {@link #addSound}
   */
  public OfflineMeter(Engine engine, long end, Consumer<Reading> listener) {
    this.engine = engine;
    this.end = end;
    start = engine.time();
    sound = new SoundMeter(engine.output().rate(), engine.output().channels(), listener);
    grids = automata(engine.patch()).limit(MAX_GRIDS).map(Cells::new).toList();
    views =
        engine.patch().modules().values().stream()
            .filter(module -> module.type() instanceof View)
            .limit(MAX_GRIDS)
            .map(module -> new Projection(module.key()))
            .toList();
  }

  /** The grids that take steps of their own, unlike a crop or a canvas. */
  private static Stream<PortRef> automata(Patch patch) {
    return patch.modules().values().stream()
        .filter(
            module -> module.parameters().stream().anyMatch(each -> each.name().equals(Clock.STEP)))
        .flatMap(module -> module.gridPort().stream());
  }

  /** Must be given each block of {@link Engine#next}, but may be later and on another thread. */
  public void addSound(Audio block) {
    sound.add(
        block,
        (int) Math.max(0, start - block.time()),
        (int) Math.min(block.length(), end - block.time()));
  }

  /** Must be called after each block, before the next is made. */
  public void afterBlock() {
    for (int i = 0; i < grids.size(); i++) {
      grids.get(i).follower.afterBlock(engine.time());
    }
    for (int i = 0; i < views.size(); i++) {
      try {
        views.get(i).recorder.afterBlock();
      } catch (IOException e) {
        throw new AssertionError("counting flashes writes nothing", e);
      }
    }
  }

  /** Of all that has been added. */
  public Measures measures() {
    Map<String, CellMeasures> cells = new LinkedHashMap<>();
    for (Cells each : grids) {
      synchronized (each.follower) {
        if (each.meter != null) {
          cells.put(each.port.module(), each.meter.measures(Math.min(end, engine.time())));
        }
      }
    }
    Map<String, ViewMeasures> shown = new LinkedHashMap<>();
    for (Projection each : views) {
      shown.put(
          each.name,
          new ViewMeasures(
              each.flashes.mostInASecond(),
              each.flashes.firstPastLimit(),
              each.flashes.lastPastLimit()));
    }
    return new Measures(sound.measures(), cells, shown);
  }

  private final class Projection {
    private final String name;
    private final FlashCounter flashes = new FlashCounter();
    private final WallRecorder recorder;
    private long pictures;

    Projection(String name) {
      this.name = name;
      recorder =
          new WallRecorder(
              engine,
              new WallRecorder.Settings(name + "?fit=fill", VIEW_PIXELS, VIEW_PIXELS, VIEW_FPS),
              end,
              pixels ->
                  flashes.add((pictures++ + 0.5) / VIEW_FPS, pixels, VIEW_PIXELS, VIEW_PIXELS));
    }
  }

  private final class Cells implements PortFollower.Listener {
    private final PortRef port;
    private final PortFollower follower;

    /** Null while a reload has taken the grid away. */
    private @Nullable CellMeter meter;

    Cells(PortRef port) {
      this.port = port;
      follower = new PortFollower(engine, patch -> port, end, this);
    }

    @Override
    public void onPort(@Nullable Shape<?> shape, long time) {
      if (shape == null || shape.kind() != Grid.class) {
        meter = null;
      } else if (meter == null) {
        meter = new CellMeter(shape, engine.output().rate(), start);
      } else {
        meter.reshape(shape);
      }
    }

    @Override
    public void onFrame(Frame frame) {
      if (meter != null) {
        meter.add((Grid) frame);
      }
    }
  }
}
