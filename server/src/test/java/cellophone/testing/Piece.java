package cellophone.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import cellophone.api.Audio;
import cellophone.api.BadValue;
import cellophone.api.Frame;
import cellophone.api.Grid;
import cellophone.api.Literal;
import cellophone.api.ModuleType;
import cellophone.api.Place;
import cellophone.api.Values;
import cellophone.control.BadMessage;
import cellophone.control.Controller;
import cellophone.control.Message;
import cellophone.control.OscSender;
import cellophone.engine.Engine;
import cellophone.engine.Refusal;
import cellophone.engine.Snapshot;
import cellophone.engine.Snapshotter;
import cellophone.harness.CapturedOutput;
import cellophone.measures.Measures;
import cellophone.patch.BadPatch;
import cellophone.patch.Catalog;
import cellophone.patch.ClusterSettings;
import cellophone.patch.FlagOverride;
import cellophone.patch.Patch;
import cellophone.patch.PatchReader;
import cellophone.patch.PortRef;
import cellophone.render.RenderJob;
import cellophone.render.Renderer;
import cellophone.schedule.ScheduleRunner;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** Plays a patch offline, as {@code render} does, and keeps what comes out. */
public final class Piece implements AutoCloseable {
  public static final int RATE = Sound.RATE;
  public static final Path ROOT = Repository.ROOT;

  public final Engine engine;
  public final Controller controller;
  public Runnable beforeBlock = () -> {};
  private final long origin;
  private float[][] sound;
  private int length;

  public Piece(Patch patch, Engine.Options options) {
    engine = new Engine(patch, options);
    controller = new Controller(engine);
    origin = engine.time();
    sound = new float[engine.output().channels()][RATE];
  }

  public static Piece of(String yaml, ModuleType... extra) {
    return new Piece(patch(yaml, extra), Engine.Options.offline(1));
  }

  public static Patch patch(String yaml, ModuleType... extra) {
    return patch(yaml, ROOT, extra);
  }

  /** File names are relative to the folder. */
  public static Patch patch(String yaml, Path folder, ModuleType... extra) {
    return patch(yaml, folder, List.of(), extra);
  }

  /** As the machine of that name has it. */
  public static Patch patchOn(String machine, String yaml, ModuleType... extra) {
    return patch(
        yaml,
        ROOT,
        List.of(
            new FlagOverride("--node " + machine, ClusterSettings.LOCAL_MACHINE_ADDRESS, machine)),
        extra);
  }

  private static Patch patch(
      String yaml, Path folder, List<FlagOverride> flags, ModuleType... extra) {
    try {
      return new PatchReader(Catalog.load().with(extra))
          .read(yaml, Place.of("test.yaml", folder), flags);
    } catch (BadPatch e) {
      throw new AssertionError(e.getMessage(), e);
    }
  }

  /** Why the patch is refused, as the user reads it. */
  public static String refusal(String yaml, Path folder) {
    return catchThrowableOfType(
            BadPatch.class,
            () ->
                new PatchReader(Catalog.load())
                    .read(yaml, Place.of("test.yaml", folder), List.of()))
        .getMessage();
  }

  public static String refusal(String yaml) {
    return refusal(yaml, ROOT);
  }

  /** The first frames of one port. */
  public static <F extends Frame> List<F> frames(
      String yaml, String port, Class<F> kind, int count) {
    return frames(patch(yaml), port, kind, count);
  }

  public static <F extends Frame> List<F> frames(
      Patch patch, String port, Class<F> kind, int count) {
    try (Piece piece = new Piece(patch, Engine.Options.offline(1))) {
      List<F> frames = piece.watch(port, kind);
      piece.playUntil(() -> frames.size() >= count);
      return frames.subList(0, count);
    }
  }

  public static double[][] values(String yaml, String port, int count) {
    return arrays(frames(yaml, port, Values.class, count));
  }

  public static double[][] arrays(List<Values> frames) {
    return frames.stream().map(Values::array).toArray(double[][]::new);
  }

  /** The first channel. */
  public static Sound sound(String yaml, double seconds) {
    try (Piece piece = of(yaml)) {
      return piece.play(seconds).sound();
    }
  }

  /** What {@code render} would measure, with the patch's rules and form running. */
  public static Measures measures(Patch patch, int seconds) throws IOException {
    RenderJob job = RenderJob.toMeasure(patch, null, patch.audio().samples(seconds), 1);
    return Renderer.render(job, done -> {}).measures();
  }

  public static int[][] cells(Grid grid) {
    return CapturedOutput.cells(grid);
  }

  /** A list that grows by a copy of each frame from now on. */
  public <F extends Frame> List<F> watch(String port, Class<F> kind) {
    List<F> frames = Collections.synchronizedList(new ArrayList<>());
    engine
        .taps()
        .attach(
            source(engine.patch(), port),
            shape ->
                frame -> {
                  F copy = shape.as(kind).newFrame();
                  copy.copy(frame);
                  copy.stamp(frame.time(), frame.span(), frame.last());
                  if (frame.settled()) {
                    copy.markSettled();
                  }
                  frames.add(copy);
                });
    return frames;
  }

  /** Plays for a tenth of a second, and returns the last values that the port gave in that time. */
  public double[] newest(String port) {
    List<Values> frames = watch(port, Values.class);
    play(0.1);
    return frames.get(frames.size() - 1).array();
  }

  public static PortRef source(Patch patch, String port) {
    try {
      return patch.resolver().port(new Literal.Text(port, Place.MESSAGE));
    } catch (BadValue e) {
      throw new AssertionError(e);
    }
  }

  /** Has it open and close, and follow its rules and its form, without a date. */
  public Piece automate() {
    return automate(OscSender.NONE);
  }

  /** The same with messages to other programs. */
  public Piece automate(OscSender others) {
    return automate(() -> null, null, others);
  }

  /** The same with hours and cues, for a piece whose next sample is at that instant. */
  public Piece automateFrom(Instant start) {
    long first = engine.time();
    return automate(
        () -> engine.patch().audio().after(start, engine.time() - first), null, OscSender.NONE);
  }

  /**
   * The same by any wall clock.
   *
   * @param savedAt when the state that it resumes was saved; null for a fresh start
   */
  public Piece automate(Supplier<Instant> clock, Instant savedAt, OscSender others) {
    ScheduleRunner runner =
        new ScheduleRunner(engine, controller, clock.get(), others).begin(savedAt);
    beforeBlock = () -> runner.poll(clock.get());
    return this;
  }

  public Piece send(String address, Object... arguments) {
    return at(Controller.NOW, address, arguments);
  }

  public Piece at(long sample, String address, Object... arguments) {
    handle(sample, Message.of(address, arguments));
    return this;
  }

  /** The one argument of the answer. */
  public Object ask(String address) {
    return handle(Controller.NOW, Message.of(address)).get(0).arguments().get(0);
  }

  public List<Message> handle(long sample, Message... bundle) {
    try {
      return controller.handle(List.of(bundle), sample, (key, value) -> {});
    } catch (BadMessage e) {
      throw new AssertionError(e.address() + ": " + e.why(), e);
    }
  }

  /** Why the message is refused. */
  public String refuses(String address, Object... arguments) {
    return catchThrowableOfType(
            BadMessage.class,
            () ->
                controller.handle(
                    List.of(Message.of(address, arguments)), Controller.NOW, (key, value) -> {}))
        .why();
  }

  /** Swaps another patch in at that sample, and plays until the old one has faded. */
  public Piece swap(Patch next, long sample) {
    engine.scheduler().rebuild(next, List.of(engine.scheduler().admitEmpty()), sample);
    long from = Math.max(sample, engine.time() + next.audio().lookahead());
    return playUntil(() -> engine.time() > from).play(0.1);
  }

  /** Reads a patch with the playing one's types, so that a swap can keep its modules. */
  public Patch reread(String yaml) throws BadPatch {
    Patch playing = engine.patch();
    return new PatchReader(playing.catalog()).read(yaml, playing.source().origin(), List.of());
  }

  /** Plays until it has been taken. */
  public Snapshot snapshot() throws Refusal {
    return snapshot(0);
  }

  public Snapshot snapshot(long sample) throws Refusal {
    Snapshotter.Capture capture = new Snapshotter(engine).capture(sample);
    playUntil(capture::isDone);
    return capture.snapshot().orElseThrow();
  }

  /** Plays until the changes of shape that messages asked for have been swapped in. */
  public Piece settle() {
    return playUntil(() -> engine.patch().equals(controller.addresses().patch())).play(0.1);
  }

  public Piece play(double seconds) {
    long end = length + Math.round(seconds * engine.patch().audio().rate());
    return playUntil(() -> length >= end);
  }

  public Piece playUntil(BooleanSupplier done) {
    while (!done.getAsBoolean()) {
      assertThat(length).as("samples played without the awaited event").isLessThan(600 * RATE);
      beforeBlock.run();
      controller.advance();
      keep(engine.next());
    }
    return this;
  }

  /** Plays without keeping the sound, which then begins afresh. */
  public Sound last(double skipped, double kept) {
    long from = engine.time() + Math.round(skipped * RATE);
    while (engine.time() < from) {
      engine.next();
    }
    float[] samples = new float[(int) (kept * RATE)];
    for (int at = 0; at < samples.length; ) {
      Audio block = engine.next();
      System.arraycopy(
          block.channel(0), 0, samples, at, Math.min(block.length(), samples.length - at));
      at += block.length();
    }
    return new Sound(samples);
  }

  private void keep(Audio block) {
    int skip = (int) Math.min(block.length(), Math.max(0, origin - block.time()));
    int added = block.length() - skip;
    for (int c = 0; c < sound.length; c++) {
      if (length + added > sound[c].length) {
        sound[c] = Arrays.copyOf(sound[c], 2 * sound[c].length);
      }
      System.arraycopy(block.channel(c), skip, sound[c], length, added);
    }
    length += added;
  }

  public Sound sound() {
    return sound(0);
  }

  public Sound sound(int channel) {
    return new Sound(Arrays.copyOf(sound[channel], length));
  }

  @Override
  public void close() {
    controller.close();
    engine.close();
  }
}
