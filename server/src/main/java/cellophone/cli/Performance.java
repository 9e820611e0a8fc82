package cellophone.cli;

import cellophone.api.Audio;
import cellophone.audio.Player;
import cellophone.audio.SoundCard;
import cellophone.control.Desk;
import cellophone.engine.Engine;
import cellophone.engine.Health;
import cellophone.engine.Pcm;
import cellophone.engine.PlaybackClock;
import cellophone.engine.TimeSource;
import cellophone.light.Lights;
import cellophone.midi.MidiPorts;
import cellophone.osc.OscServer;
import cellophone.patch.Patch;
import cellophone.store.Recorder;
import cellophone.web.WebServer;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A piece that is playing live: the engine, with its card, its OSC port and its recorder. */
public final class Performance implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(Performance.class);
  private static final long WATCH_NANOS = 50_000_000;

  /**
   * What is not in the patch.
   *
   * @param card null to play to the system clock
   * @param duration in samples
   */
  public record Options(
      Engine.Options engine,
      @Nullable SoundCard card,
      long duration,
      @Nullable Path record,
      Pcm format,
      TimeSource time) {}

  private final Resources resources = new Resources();
  private final Engine engine;
  private final OscServer osc;
  private final WebServer web;
  private final Player player;
  private final @Nullable Recorder recorder;
  private final long end;
  private final Set<Health.Fault> reported = new HashSet<>();
  private volatile boolean closed;

  /** Returns once it listens and sounds. */
  public Performance(Patch patch, Options options) throws IOException {
    try {
      engine = resources.add(new Engine(patch, options.engine));
      end = engine.time() + options.duration;
      PlaybackClock clock = new PlaybackClock(patch.audio().rate(), System.nanoTime());
      Desk desk = resources.add(new Desk(engine));
      osc = resources.add(new OscServer(engine, desk, clock, options.time));
      web = resources.add(new WebServer(engine, desk, osc));
      Lights lights = resources.add(new Lights(engine, clock));
      MidiPorts midi = resources.add(new MidiPorts(engine, desk, clock));
      Recorder tape =
          options.record == null
              ? null
              : resources.add(new Recorder(options.record, engine, options.format, end));
      recorder = tape;
      player =
          resources.add(
              new Player(
                  engine,
                  options.card,
                  clock,
                  tape == null ? web::offer : ((Consumer<Audio>) tape::offer).andThen(web::offer)));
      player.start();
      osc.start();
      midi.start();
      lights.start();
      web.start();
    } catch (IOException | RuntimeException e) {
      resources.close();
      throw e;
    }
  }

  public Engine engine() {
    return engine;
  }

  public int httpPort() {
    return web.port();
  }

  public InetSocketAddress oscAddress() {
    return osc.address();
  }

  /**
   * Waits for the end of the duration, or to be closed. Meanwhile it logs what the stages cannot.
   */
  public void await() throws IOException {
    while (!closed && engine.time() - engine.latency() < end) {
      Throwable failure = player.failure();
      if (failure != null) {
        throw new IOException("the engine has stopped: " + failure, failure);
      }
      List<Health.Fault> faults = new ArrayList<>(engine.health().faults());
      faults.addAll(engine.health().mended().keySet());
      reported.retainAll(faults);
      for (Health.Fault fault : faults) {
        if (reported.add(fault)) {
          LOG.error("{}; the rest plays on", fault);
        }
      }
      LockSupport.parkNanos(WATCH_NANOS);
    }
  }

  /** Whether all that was to be recorded has been. */
  boolean isRecordingWhole() {
    return recorder == null || !recorder.hasFailed();
  }

  @Override
  public void close() throws IOException {
    closed = true;
    resources.close();
  }
}
