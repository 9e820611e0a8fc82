package cellophone.harness;

import cellophone.api.Frame;
import cellophone.api.ModuleType;
import cellophone.api.Names;
import cellophone.api.Shape;
import cellophone.api.Speaker;
import cellophone.api.Tempo;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.function.BooleanSupplier;

/**
 * Runs a module, and whatever feeds it, on the caller's thread. It gives the same frames and
 * samples as the server's engine.
 *
 * <pre>{@code
 * Harness harness = new Harness().seed(3);
 * harness.feedValues("levels", new double[] {0.4, 0.3});
 * ModuleUnderTest tones = harness.add("partials", "in: levels, fundamental: A2");
 * Partials first = tones.out().frames(Partials.class, 1).get(0);
 * }</pre>
 *
 * <p>Set its options first, then add each module after its sources, and then play. Unlike the
 * engine, it lets a module's exception through, has no parameters that follow other modules, joins
 * no lists of values, does not ration a port's frames, and passes frames that are made from sound
 * on at the next block.
 */
public final class Harness implements AutoCloseable {
  private static final int LONGEST_WAIT_SECONDS = 600;

  private final Map<String, ModuleRunner> modules = new LinkedHashMap<>();
  private final Options options = new Options();
  private long time;

  /** What a patch says outside its modules, with a patch's defaults. */
  static final class Options {
    long seed = 1;
    int sampleRate = 48_000;
    int blockSize = 256;
    int channels = 2;
    List<Speaker> speakers = List.of();
    Path folder = Path.of("");
    boolean inVoice;
    double bpm = Tempo.DEFAULT.bpm();

    Tempo tempo() {
      return Tempo.steady(sampleRate, bpm, Tempo.DEFAULT.beatsPerBar(), Tempo.STRAIGHT);
    }
  }

  /** Starts with a patch's defaults: seed 1, 48 kHz, blocks of 256 samples and two channels. */
  public Harness() {}

  public Harness seed(long seed) {
    return configure(() -> options.seed = seed);
  }

  public Harness sampleRate(int sampleRate) {
    return configure(() -> options.sampleRate = sampleRate);
  }

  public Harness blockSize(int samples) {
    return configure(() -> options.blockSize = samples);
  }

  /** The beats a minute, which stay. By default 120, in bars of four. */
  public Harness tempo(double bpm) {
    return configure(() -> options.bpm = bpm);
  }

  /** The channels of the sound device. */
  public Harness channels(int channels) {
    return configure(() -> options.channels = channels);
  }

  /** Also gives the sound device one channel for each. */
  public Harness speakers(List<Speaker> speakers) {
    return channels(speakers.size()).configure(() -> options.speakers = List.copyOf(speakers));
  }

  /** The folder that file names are relative to. By default it is the working directory. */
  public Harness folder(Path folder) {
    return configure(() -> options.folder = folder);
  }

  /** Tells the modules that they are in a voice. {@link ModuleUnderTest#restart} is a new note. */
  public Harness inVoice() {
    return configure(() -> options.inVoice = true);
  }

  private Harness configure(Runnable change) {
    if (!modules.isEmpty()) {
      throw new IllegalStateException("set the harness's options before adding a module");
    }
    change.run();
    return this;
  }

  /** Adds a module of a type on the class path, and names it after the type. */
  public ModuleUnderTest add(String type, String settings) {
    return add(type, type, settings);
  }

  /** Adds a module of a type on the class path. */
  public ModuleUnderTest add(String name, String type, String settings) {
    return add(name, find(type), settings);
  }

  /** Adds a module, and names it after its type. */
  public ModuleUnderTest add(ModuleType type, String settings) {
    return add(type.name(), type, settings);
  }

  /**
   * Adds a module.
   *
   * @param name by which later modules name it as a source; with the seed, it keys the dice
   * @param settings what a patch would have between the module's braces, without the type, such as
   *     {@code "in: cells, rate: 4, bins: [2, 0]"}
   * @throws RefusedException if a patch with these settings would be refused
   */
  public ModuleUnderTest add(String name, ModuleType type, String settings) {
    String key = Names.canonical(name);
    if (time > 0) {
      throw new IllegalStateException("add every module before playing");
    } else if (modules.containsKey(key)) {
      throw new IllegalArgumentException("there is already a module called '" + name + "'");
    }
    ModuleRunner runner = new ModuleRunner(key, type, settings, options, modules);
    modules.put(key, runner);
    return new ModuleUnderTest(this, runner);
  }

  private static ModuleType find(String name) {
    List<ModuleType> types =
        ServiceLoader.load(ModuleType.class).stream().map(ServiceLoader.Provider::get).toList();
    for (ModuleType type : types) {
      if (type.name().equals(Names.canonical(name))) {
        return type;
      }
    }
    List<String> names = types.stream().map(ModuleType::name).toList();
    throw new IllegalArgumentException(
        "unknown module type '" + name + "'" + Names.suggest(name, names));
  }

  /** Adds a source that gives each frame with its own stamp, as another harness captured them. */
  public <F extends Frame> ModuleUnderTest feed(String name, Shape<F> shape, List<F> frames) {
    return add(name, Feed.frames(shape, frames), "");
  }

  /** Adds a source that gives these frames of values, 100 a second. */
  public ModuleUnderTest feedValues(String name, double[]... frames) {
    return add(name, Feed.values(frames, options.sampleRate / 100), "");
  }

  /** Adds a source that gives these grids, each as rows of cells, 100 a second. */
  public ModuleUnderTest feedGrids(String name, int states, int[][]... grids) {
    return add(name, Feed.grids(states, grids, options.sampleRate / 100), "");
  }

  /** Adds a source that plays these notes. */
  public ModuleUnderTest feedNotes(String name, Note... notes) {
    return add(name, Feed.notes(notes), "");
  }

  /** Adds a source that plays these channels of sound once, and then is silent. */
  public ModuleUnderTest feedAudio(String name, float[]... channels) {
    return add(name, Feed.audio(channels), "");
  }

  /** The samples played so far, which are always whole blocks. */
  public long time() {
    return time;
  }

  /** Plays for that long, rounded up to whole blocks. */
  public Harness play(double seconds) {
    return advance(seconds, true);
  }

  /** Plays for that long and captures nothing. What was captured before is dropped. */
  public Harness skip(double seconds) {
    return advance(seconds, false);
  }

  /**
   * Plays block by block until the condition holds.
   *
   * @throws IllegalStateException if it does not within ten minutes of the piece
   */
  public Harness playUntil(BooleanSupplier condition) {
    long limit = time + (long) LONGEST_WAIT_SECONDS * options.sampleRate;
    while (!condition.getAsBoolean()) {
      if (time >= limit) {
        throw new IllegalStateException("what was awaited has not come in ten minutes of play");
      }
      playBlock();
    }
    return this;
  }

  private Harness advance(double seconds, boolean capturing) {
    long end = time + Math.round(seconds * options.sampleRate);
    while (time < end) {
      playBlock();
      if (!capturing) {
        modules.values().forEach(ModuleRunner::dropCaptured);
      }
    }
    return this;
  }

  /** Modules without audio run first, in order of time and then as added; those with it follow. */
  private void playBlock() {
    long end = time + options.blockSize;
    if (time == 0) {
      modules.values().forEach(ModuleRunner::readAhead);
    }
    for (long now = time; now < end; ) {
      ModuleRunner next = null;
      long earliest = end;
      for (ModuleRunner module : modules.values()) {
        long due = module.hasAudio() ? end : Math.max(now, module.due());
        if (due < earliest) {
          earliest = due;
          next = module;
        }
      }
      now = earliest;
      if (next != null) {
        next.tick(now);
      }
    }
    for (ModuleRunner module : modules.values()) {
      if (module.hasAudio()) {
        module.playBlock(time, end);
      }
    }
    time = end;
  }

  /** Closes the modules. This is needed only for one that holds a file or the like. */
  @Override
  public void close() {
    modules.values().forEach(ModuleRunner::close);
  }
}
