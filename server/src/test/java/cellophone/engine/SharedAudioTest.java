package cellophone.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cellophone.api.Audio;
import cellophone.api.Bands;
import cellophone.api.Clock;
import cellophone.api.Frame;
import cellophone.api.Values;
import cellophone.patch.BadPatch;
import cellophone.patch.Patch;
import cellophone.patch.PortRef;
import cellophone.support.SupervisedThread;
import cellophone.testing.Configs;
import cellophone.testing.LivePiece;
import cellophone.testing.Piece;
import cellophone.testing.Probe;
import cellophone.testing.SoundFiles;
import com.sun.management.ThreadMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Audio that several threads make is that of one thread, bit for bit. */
class SharedAudioTest {
  private static final String BRANCHES =
      """
      modules:
        tone: {type: oscillator, copies: 96, frequency: "= 50 * n", gain: -48}
        dull: {type: filter, copies: 96, in: tone#}
        loud: {type: level, copies: 2, in: dull1, rate: 200}
        keys: {type: voices, count: 16, modules: {tone: {type: oscillator}}}
        out:  {type: output, in: [dull, keys]}
      """;

  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

  @TempDir static Path folder;

  /** Too long to be kept in memory, so its pages pass through the pool. */
  @BeforeAll
  static void writeLongFile() throws IOException {
    SoundFiles.sparse(
        folder.resolve(RandomPiece.LONG_FILE),
        20_000_000,
        9_900_000,
        10_100_000,
        SoundFiles.sine(440, Piece.RATE));
  }

  private static Piece forced(Patch patch, int threads) {
    Piece piece = new Piece(patch, Engine.Options.offline(threads));
    if (threads > 1) {
      piece.engine.sharedAudio().force();
    }
    return piece;
  }

  /** The sound, what the taps of each port were given, and what the engine has to report. */
  private static final class Trace {
    private final Piece piece;
    private final Map<String, Object> parts = new TreeMap<>();

    Trace(Piece piece) {
      this.piece = piece;
    }

    void tap(String module, String port) {
      List<String> frames = new ArrayList<>();
      parts.put(module + "." + port, frames);
      piece
          .engine
          .taps()
          .attach(
              new PortRef(module, port),
              shape -> frame -> frames.add(frame.time() + ":" + digest(frame)));
    }

    private static int digest(Frame frame) {
      return frame instanceof Audio audio
          ? Arrays.hashCode(audio.channel(0))
          : Arrays.hashCode(((Values) frame).array());
    }

    Map<String, Object> finish() {
      Health health = piece.engine.health();
      for (int c = 0; c < piece.engine.output().channels(); c++) {
        parts.put("channel " + c, Arrays.hashCode(piece.sound(c).samples));
      }
      parts.put("faults", health.allFaults());
      parts.put("counts", List.of(health.dropped.get(), health.late.get()));
      return parts;
    }
  }

  /** {@code -Dgraphs=N} tries more. */
  static LongStream seeds() {
    return LongStream.range(0, Long.getLong("graphs", 24));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void aRandomGraphPlaysAlikeThroughCommandsFaultsAndRebuilds(long seed) throws Refusal {
    assertThat(perform(seed, 2 + (int) seed % 3)).isEqualTo(perform(seed, 1));
  }

  private static Map<String, Object> perform(long seed, int threads) throws Refusal {
    RandomPiece graph = new RandomPiece(seed, folder);
    Random random = new Random(seed);
    try (Piece piece = forced(graph.patch(), threads)) {
      Trace trace = new Trace(piece);
      IntStream.range(0, graph.sounds).forEach(n -> trace.tap(RandomPiece.name(n), "out"));
      IntStream.range(0, RandomPiece.METERS).forEach(n -> trace.tap("m" + n, "out"));
      trace.tap("keys", "wobble");
      for (int i = 0; i < 6; i++) {
        piece.at(random.nextInt(30_000), "/keys/note", 40 + i, 90, 0.2);
      }
      piece
          .at(random.nextInt(30_000), "/keys/dull/resonance/ramp", 4, 0.1)
          .at(random.nextInt(30_000), "/keys/tone/waveform", "square")
          .at(random.nextInt(60_000), "/server/panic");
      // This is how a journal brings a stall into a render.
      Patch first = piece.engine.patch();
      Command stall = new Command(first.module("m2"), "", new Command.AbandonModule());
      CommandScheduler scheduler = piece.engine.scheduler();
      scheduler.send(scheduler.admit(first, List.of(stall)), random.nextInt(20_000));
      piece.play(0.2);
      for (int edit = 0; edit < 2; edit++) {
        graph.edit();
        piece.swap(graph.patch(), 0);
      }
      assertThat(piece.sound().peak()).isPositive();
      return trace.finish();
    }
  }

  @ParameterizedTest
  @MethodSource("cellophone.testing.Configs#all")
  void everyPiecePlaysAlike(Path file) throws BadPatch {
    Patch patch = Configs.read(file);
    List<float[][]> sounds = new ArrayList<>();
    for (int threads : new int[] {1, 3}) {
      try (Piece piece = forced(patch, threads)) {
        piece.play(Double.parseDouble(System.getProperty("seconds", "1")));
        sounds.add(
            IntStream.range(0, patch.audio().channels())
                .mapToObj(c -> piece.sound(c).samples)
                .toArray(float[][]::new));
      }
    }
    assertThat(Arrays.deepEquals(sounds.get(0), sounds.get(1))).isTrue();
  }

  /** During the crossfade nothing but the tap links the two. */
  @Test
  void aModuleAndItsSuccessorReachOneTapInTheSameOrder() throws BadPatch {
    String yaml =
        """
        modules:
          keys: {type: voices, count: %d, in: tune, modules: {dice: {type: lfo, frequency: %1$d}, tone: {type: noise}}}
          dice: {type: lfo, waveform: random, frequency: 90}
          tune: {type: scale, in: dice}
          out:  {type: output, in: keys}
        """;
    List<Object> traces = new ArrayList<>();
    for (int threads : new int[] {1, 2}) {
      try (Piece piece = forced(Piece.patch(yaml.formatted(3)), threads)) {
        Trace trace = new Trace(piece);
        trace.tap("keys", "dice");
        for (int count = 4; count < 12; count++) {
          piece.swap(piece.reread(yaml.formatted(count)), 0);
        }
        traces.add(trace.finish());
      }
    }
    assertThat(traces.get(1)).isEqualTo(traces.get(0));
  }

  /** Each meter's tap waits for the other's, which one thread could not get past. */
  @Test
  void independentBranchesRunAtTheSameTime() {
    try (Piece piece = forced(Piece.patch(BRANCHES.replace("in: dull1", "in: keys")), 2)) {
      CyclicBarrier both = new CyclicBarrier(2);
      Set<Thread> met = ConcurrentHashMap.newKeySet();
      for (String meter : List.of("loud1", "loud2")) {
        piece
            .engine
            .taps()
            .attach(
                new PortRef(meter, "out"),
                shape ->
                    frame -> {
                      try {
                        both.await(30, TimeUnit.SECONDS);
                      } catch (Exception e) {
                        throw new AssertionError(e);
                      }
                      met.add(Thread.currentThread());
                    });
      }
      piece.play(0.02);
      assertThat(met).hasSize(2);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void ofTwoTapsThatThrowTheFirstEndsTheRender(int threads) {
    try (Piece piece = forced(Piece.patch(BRANCHES), threads)) {
      for (String meter : List.of("loud1", "loud2")) {
        piece
            .engine
            .taps()
            .attach(
                new PortRef(meter, "out"),
                shape ->
                    frame -> {
                      throw new OutOfMemoryError(meter);
                    });
      }
      assertThatThrownBy(() -> piece.play(1))
          .isInstanceOf(OutOfMemoryError.class)
          .hasMessage("loud1");
    }
  }

  @Test
  void heavyWorkIsSharedUnaskedAndNoThreadAllocatesForIt() {
    Set<Thread> others = Thread.getAllStackTraces().keySet();
    try (Piece piece = new Piece(Piece.patch(BRANCHES), Engine.Options.offline(3))) {
      IntStream.range(40, 56).forEach(pitch -> piece.send("/keys/note", pitch));
      piece.play(0.1);
      long[] threads =
          Thread.getAllStackTraces().keySet().stream()
              .filter(
                  each ->
                      each.equals(Thread.currentThread())
                          || (!others.contains(each) && each.getName().startsWith("cellophone-")))
              .mapToLong(Thread::getId)
              .toArray();
      assertThat(piece.engine.health().supervisor().threads())
          .extracting(SupervisedThread::name)
          .contains("control", "worker-1");
      long[] before = new long[threads.length];
      long[] after = new long[threads.length];
      boolean clean = false;
      for (int round = 0; round < 500 && !clean; round++) {
        long helped = piece.engine.sharedAudio().helpedRuns();
        for (int i = 0; i < threads.length; i++) {
          before[i] = THREADS.getThreadAllocatedBytes(threads[i]);
        }
        for (int block = 0; block < 500; block++) {
          piece.engine.next();
        }
        for (int i = 0; i < threads.length; i++) {
          after[i] = THREADS.getThreadAllocatedBytes(threads[i]);
        }
        clean = Arrays.equals(before, after) && piece.engine.sharedAudio().helpedRuns() > helped;
      }
      assertThat(clean).isTrue();
    }
  }

  /** Spends that much CPU time, on whichever thread it runs. */
  private static void burn(long nanos) {
    long until = THREADS.getCurrentThreadCpuTime() + nanos;
    while (THREADS.getCurrentThreadCpuTime() < until) {
      Thread.onSpinWait();
    }
  }

  /** Each block takes 2 ms in a grid's bands, and 3 ms in the taps of two meters. */
  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void theCpuTimeOfEachStageIsCountedOnWhicheverThreadItIsSpent(int threads) {
    Probe banded =
        new Probe(
            "banded",
            setup -> {
              Clock clock = setup.clock();
              Bands bands = setup.bands();
              return tick -> {
                bands.run(4, 1 << 20, (band, from, to) -> burn((to - from) * 500_000L));
                clock.wakeAt(tick.time() + 256);
              };
            });
    String yaml =
        """
        modules:
          cells: {type: banded}
          hiss:  {type: noise}
          loud:  {type: level, copies: 2, in: hiss, rate: 187.5}
        """;
    try (Piece piece = forced(Piece.patch(yaml, banded), threads)) {
      Engine engine = piece.engine;
      for (String meter : List.of("loud1", "loud2")) {
        engine.taps().attach(new PortRef(meter, "out"), shape -> frame -> burn(1_500_000));
      }
      double control = 0;
      double audio = 0;
      for (int block = -20; block < 100; block++) {
        long began = THREADS.getCurrentThreadCpuTime();
        engine.makeFrames();
        long between = THREADS.getCurrentThreadCpuTime();
        engine.next();
        long ended = THREADS.getCurrentThreadCpuTime();
        double weight = block < 0 ? 0 : 1e-6 / 100;
        control += weight * (between - began + engine.takeSharedCpuTime(false));
        audio += weight * (ended - between + engine.takeSharedCpuTime(true));
      }
      assertThat(control).isBetween(1.7, 2.7);
      assertThat(audio).isBetween(2.9, 3.9);
    }
  }

  @Test
  void aHeldControlStageKeepsStepWithTheSoundAndThenRunsAheadAgain() {
    try (Piece piece = forced(Piece.patch(BRANCHES), 2)) {
      Engine engine = piece.engine;
      engine.holdControlAt(2000);
      piece.playUntil(() -> engine.time() >= 2000);
      for (int block = 0; block < 200; block++) {
        engine.next();
        assertThat(engine.isReady()).isFalse();
      }
      engine.holdControlAt(Clock.NEVER);
      engine.next();
      LivePiece.soon().until(engine::isReady);
    }
  }

  @Test
  void liveTheAudioThreadWorksAlone() {
    try (Engine engine = new Engine(Piece.patch(BRANCHES), Engine.Options.live(3))) {
      assertThat(engine.sharedAudio().isOn()).isFalse();
    }
  }

  @Test
  void sharingRestsAfterALossUnlessSavingsCoverIt() {
    long millisecond = 1_000_000;
    SharingBalance balance = new SharingBalance();
    balance.add(1000 * millisecond, 0);
    balance.add(-4 * millisecond, 0);
    assertThat(balance.allows(1)).isTrue();
    balance.add(-8 * millisecond, 0);
    assertThat(balance.allows(59 * millisecond)).isFalse();
    assertThat(balance.allows(60 * millisecond)).isTrue();
    balance.add(-60_000 * millisecond, 0);
    assertThat(balance.allows(2000 * millisecond)).isTrue();
  }
}
