package cellophone.live;

import cellophone.api.Audio;
import cellophone.audio.AudioInputs;
import cellophone.audio.AudioLoop;
import cellophone.audio.SoundCard;
import cellophone.cluster.Cluster;
import cellophone.control.Controller;
import cellophone.control.FormStart;
import cellophone.engine.CommandBatch;
import cellophone.engine.Engine;
import cellophone.engine.MemoryBudget;
import cellophone.engine.Watchdog;
import cellophone.light.ArtNetOutputs;
import cellophone.link.LinkListener;
import cellophone.midi.MidiPorts;
import cellophone.osc.OscServer;
import cellophone.patch.Patch;
import cellophone.schedule.RuleRunner;
import cellophone.schedule.ScheduleRunner;
import cellophone.service.SystemdNotifier;
import cellophone.state.SavedState;
import cellophone.store.Journal;
import cellophone.store.PatchWatcher;
import cellophone.store.Recorder;
import cellophone.store.StateFolder;
import cellophone.store.StateSaver;
import cellophone.stream.Pcm;
import cellophone.stream.PlaybackClock;
import cellophone.stream.Streams;
import cellophone.support.Resources;
import cellophone.support.SupervisedThread;
import cellophone.support.ThreadJob;
import cellophone.support.TimeSource;
import cellophone.web.WebServer;
import cellophone.web.WebhookNotifier;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A piece that is playing live: the engine, with all its edges. */
public final class LiveSession implements Closeable {
  private static final long AWAIT_POLL_NANOS = 250_000_000;
  private static final long SCHEDULE_POLL_NANOS = 50_000_000;

  /** Something outside the patch that can fail and recover. */
  @FunctionalInterface
  public interface Check {
    /** Mends what it can, and throws with the reason while something is wrong. */
    void run() throws IOException;
  }

  /** The settings of a run that are not in its patch. Each has a usable default. */
  public static final class Options {
    public int threads = 1;

    /** Null for no sound card; the system's clock then paces the piece. */
    public @Nullable SoundCard card;

    /** Whether the card, the recording and the page get two channels for headphones. */
    public boolean binaural;

    /** In samples. */
    public long duration = Long.MAX_VALUE / 4;

    public TimeSource time = TimeSource.SYSTEM;

    /** How far the schedule's date is ahead of the machine's. */
    public Duration calendarOffset = Duration.ZERO;

    /** The section of the form to start in; null for the first, or for that of the state. */
    public @Nullable String section;

    /** The file to reload from. */
    public @Nullable Path watch;

    /** What lets that file be written; null if nothing does. */
    public @Nullable String editToken;

    public @Nullable Path record;
    public Pcm format = Pcm.INT_24;
    public @Nullable Path journal;
    public @Nullable StateFolder state;
    public @Nullable SavedState saved;

    /** Null on one machine. */
    public @Nullable Cluster cluster;

    /** Whether the saved state is that of machines which are playing now. */
    boolean joins;

    /** The least seconds between two snapshots. */
    public double saveEvery = 5;

    /** Each runs every few seconds. Its failure is a problem of the kind that is its key. */
    public final Map<String, Check> checks = new HashMap<>();

    MemoryBudget memoryBudget() {
      return MemoryBudget.of(state != null, cluster != null);
    }
  }

  private final Resources resources = new Resources();

  private final Options options;
  private final Engine engine;
  private final Controller controller;
  private final OscServer osc;
  private final WebServer web;
  private final AudioLoop audio;
  private final long end;
  private @Nullable Recorder recorder;
  private volatile boolean closed;

  /** Returns once the ports are open and the sound has started. */
  public LiveSession(Patch patch, Options options) throws IOException {
    this.options = options;
    SavedState saved = options.saved;
    String section = options.joins ? null : options.section;
    try {
      engine =
          resources.add(
              new Engine(
                  FormStart.shape(patch, section, saved != null, options.memoryBudget()),
                  Engine.Options.live(options.threads)
                      .binaural(options.binaural)
                      .from(saved == null ? 0 : saved.start(patch.audio())),
                  options.memoryBudget()));
      end = engine.time() + options.duration;
      PlaybackClock clock =
          options.cluster == null
              ? new PlaybackClock(patch.audio().rate(), System.nanoTime())
              : options.cluster.playback();
      controller = resources.add(new Controller(engine));
      if (options.watch != null && options.editToken != null) {
        controller.allowEditing(options.watch, options.editToken);
      }
      Streams streams = resources.add(new Streams(engine));
      streams.start();
      osc =
          resources.add(
              new OscServer(engine, streams, controller, clock, options.time), OscServer::start);
      web = resources.add(new WebServer(engine, controller, osc, options.state != null));
      resources.add(new ArtNetOutputs(engine, streams, clock), ArtNetOutputs::start);
      resources.add(new MidiPorts(engine, streams, controller, clock), MidiPorts::start);
      resources.add(new AudioInputs(engine), AudioInputs::start);
      resources.add(new WebhookNotifier(engine, options.time), WebhookNotifier::start);
      LiveMeter meter = new LiveMeter(engine);
      Consumer<Audio> listener = openFiles().andThen(web::offer).andThen(meter::offer);
      audio = new AudioLoop(engine, options.card, clock, listener);
      SystemdNotifier systemd = new SystemdNotifier(engine);
      StateSaver saver =
          options.state == null
              ? null
              : new StateSaver(options.state, engine, controller, this::now, options.saveEvery);
      List<CommandBatch> resumed = saved == null ? List.of() : saved.resume(engine, controller);
      ScheduleRunner scheduleRunner = new ScheduleRunner(engine, controller, now(), osc.sender());
      if (!options.joins) {
        scheduleRunner.begin(saved == null ? null : saved.at(), section);
      }
      Watchdog watchdog =
          new Watchdog(engine, audio::replaceThread, controller.committer()::rebuildNow);
      RuleRunner rules = resources.add(scheduleRunner.rules());
      resources.add(audio);
      if (options.cluster != null) {
        resources.add(options.cluster.attach(engine, streams, controller, resumed));
      }
      addThread("recovery", new Recovery(engine, controller, options));
      if (FineTimer.IS_NEEDED) {
        addThread("timer", new FineTimer());
      }
      addThread("link", new LinkListener(engine, controller, clock));
      addThread("measures", meter);
      addThread("health", new HealthMonitor(engine));
      addThread(
          "watchdog",
          () -> {
            watchdog.check();
            systemd.heartbeat();
            return Watchdog.ROUND_NANOS;
          });
      addThread(
          "schedule",
          () -> {
            scheduleRunner.poll(now());
            return SCHEDULE_POLL_NANOS;
          });
      if (saver != null) {
        // It is closed first, since its last snapshot needs the sound to run.
        resources.add(saver, StateSaver::start);
      }
      if (isHeapCrowded()) {
        // Else the heap would grow, in a pause that can be heard, as soon as the page is served.
        System.gc();
      }

      engine.start();
      rules.start();
      audio.start();
      resources.start();
      web.start();
      systemd.ready();
    } catch (IOException | RuntimeException e) {
      resources.close();
      throw e;
    }
  }

  private void addThread(String name, ThreadJob job) {
    resources.add(engine.health().supervisor().thread(name, job), SupervisedThread::start);
  }

  private static boolean isHeapCrowded() {
    return Runtime.getRuntime().freeMemory() < Runtime.getRuntime().totalMemory() / 2;
  }

  private Instant now() {
    return options.time.wall().plus(options.calendarOffset);
  }

  /** Returns what the audio thread is to give each block to. */
  private Consumer<Audio> openFiles() throws IOException {
    if (options.watch != null) {
      resources.add(
          new PatchWatcher(options.watch, controller, engine.health(), options.joins),
          PatchWatcher::start);
    }
    if (options.journal != null) {
      resources.add(
          new Journal(
              options.journal, engine, options.saved == null ? null : options.saved.snapshot()));
    }
    if (options.record == null) {
      return block -> {};
    }
    recorder =
        resources.add(
            new Recorder(options.record, engine, options.format, end, options.saved != null));
    return recorder::offer;
  }

  public Engine engine() {
    return engine;
  }

  public Controller controller() {
    return controller;
  }

  public int httpPort() {
    return web.port();
  }

  public InetSocketAddress oscAddress() {
    return osc.address();
  }

  /** The samples that are left of its duration. */
  long samplesLeft() {
    return end - (engine.time() - engine.latency());
  }

  /** Waits for the end of the duration, to be closed, or for the cluster to need a restart. */
  public void await() throws IOException {
    while (!closed
        && samplesLeft() > 0
        && (options.cluster == null || !options.cluster.needsRestart())) {

      LockSupport.parkNanos(
          (long) Math.min(AWAIT_POLL_NANOS, 1e9 * samplesLeft() / engine.patch().audio().rate()));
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
