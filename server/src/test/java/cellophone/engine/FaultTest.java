package cellophone.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Audio;
import cellophone.api.Clock;
import cellophone.api.Grid;
import cellophone.api.In;
import cellophone.api.LongState;
import cellophone.api.Notes;
import cellophone.api.Out;
import cellophone.api.Shape;
import cellophone.patch.Patch;
import cellophone.support.TimeSource;
import cellophone.testing.Configs;
import cellophone.testing.FakeCard;
import cellophone.testing.LivePiece;
import cellophone.testing.Piece;
import cellophone.testing.Probe;
import cellophone.testing.Sound;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FaultTest {
  private static final String PATCH =
      """
      modules:
        bad:  {type: flaky}
        hall: {type: reverb, in: bad}
        tone: {type: oscillator, waveform: sine, frequency: 440, gain: -12dB}
        out:  {type: output, in: [tone, hall]}
      """;

  /**
   * A silent module that calls {@code fault} with its samples on the thirtieth tick after each
   * start.
   */
  private static Probe flaky(List<Long> starts, Consumer<float[]> fault) {
    return new Probe(
        "flaky",
        setup -> {
          Out<Audio> out = setup.output("out", Shape.audio(1, setup.blockSize()), "");
          LongState calls = setup.longState("calls");
          return tick -> {
            out.frame().clear();
            if (calls.add(1) == 1) {
              starts.add(tick.time());
            }
            if (calls.get() == 30) {
              fault.accept(out.frame().channel(0));
            }
          };
        });
  }

  @ParameterizedTest
  @CsvSource({"true, IllegalStateException: broken", "false, not a number"})
  void aFailingModuleIsNamedMutedAndRestartedWithBackOff(boolean throwing, String why) {
    List<Long> starts = new ArrayList<>();
    try (Piece piece =
        Piece.of(
            PATCH,
            flaky(
                starts,
                samples -> {
                  samples[7] = Float.NaN;
                  if (throwing) {
                    throw new IllegalStateException("broken");
                  }
                }))) {
      Sound sound = piece.play(17).sound();
      assertThat(piece.engine.health().problems())
          .singleElement()
          .asString()
          .contains("'bad'", why);
      assertThat(
              IntStream.range(1, starts.size())
                  .mapToLong(i -> (starts.get(i) - starts.get(i - 1)) / Piece.RATE))
          .containsExactly(1L, 2L, 4L, 8L);
      assertThat(sound.cut(0.1, 17).click()).isLessThan(-100);
      assertThat(sound.cut(16, 17).amplitude(440)).isCloseTo(0.25, within(0.01));
    }
  }

  @Test
  void aFaultIsOverOnceTheModuleHasRunWellForAWhile() {
    AtomicBoolean once = new AtomicBoolean(true);
    try (Piece piece =
        Piece.of(
            PATCH,
            flaky(
                new ArrayList<>(),
                samples -> samples[0] = once.getAndSet(false) ? Float.POSITIVE_INFINITY : 0))) {
      assertThat(piece.play(3).engine.health().faults()).hasSize(1);
      assertThat(piece.play(4).engine.health().faults()).isEmpty();
      assertThat(piece.engine.health().allFaults())
          .extracting(Health.Fault::module)
          .containsExactly("bad");
      assertThat(piece.engine.health().recoveries().values()).containsExactly(1L);
    }
  }

  @Test
  void theNotesOfASourceThatFailsAreEnded() {
    Probe source =
        new Probe(
            "source",
            setup -> {
              Out<Notes> out = setup.output("out", Shape.notes(), "");
              Clock clock = setup.clock();
              return tick -> {
                Notes notes = out.next(1);
                if (tick.time() > 0) {
                  throw new IllegalStateException("broken");
                }
                notes.clear();
                notes.add(Notes.Event.ON, 1, 1, 60, 100);
                clock.wakeAt(Piece.RATE / 2);
              };
            });
    try (Piece piece =
        Piece.of(
            "modules: {a: {type: source}, b: {type: voices, in: a, release: 0.1}, out: {type: output, in: b}}",
            source)) {
      Sound sound = piece.play(1.2).sound();
      assertThat(sound.cut(0.3, 0.5).peak()).isGreaterThan(0.01);
      assertThat(sound.cut(0.8, 1.2).peak()).isZero();
    }
  }

  /** Blocks once, ignoring interrupts, until it is released, and then throws. */
  private static Consumer<Object> stall(Semaphore release) {
    AtomicBoolean once = new AtomicBoolean(true);
    return unused -> {
      if (once.getAndSet(false)) {
        release.acquireUninterruptibly();
        throw new IllegalStateException("late");
      }
    };
  }

  @Test
  void anAnalyzerThatStallsCostsNeitherTheSoundNorACore() throws Exception {
    Semaphore release = new Semaphore(0);
    Consumer<Object> stall = stall(release);
    AtomicLong frames = new AtomicLong();
    Probe slow =
        new Probe(
            "slow",
            setup -> {
              In<Grid> in = setup.input("in", Grid.class, "");
              return tick -> {
                if (in.frame().generation() > 10) {
                  stall.accept(in);
                }
                frames.incrementAndGet();
              };
            });
    FakeCard card = new FakeCard(0);
    try (LivePiece live =
        new LivePiece(
            "modules: {cells: {type: cyclic, rate: 50}, bins: {type: slow, in: cells}, tone: {type: oscillator}, out: {type: output, in: tone}}",
            card,
            TimeSource.SYSTEM,
            slow)) {
      LivePiece.soon().until(release::hasQueuedThreads);
      long heard = card.audible.get();
      live.awaitProblem("'bins': it has stalled");
      assertThat(card.audible.get() - heard)
          .as("samples that sounded meanwhile")
          .isGreaterThan(Piece.RATE);
      long before = frames.get();
      live.awaitWell();
      LivePiece.soon().until(() -> frames.get() > before + 20);
      assertThat(live.health().dropped).hasPositiveValue();
      release.release();
      LivePiece.soon().until(() -> threads("cellophone-control").size() == 1);
      assertThat(live.health().problems()).isEmpty();
      for (String name : List.of("cellophone-control", "cellophone-audio")) {
        LivePiece.soon().until(() -> threads(name).get(0).getState() == Thread.State.TIMED_WAITING);
      }
    }
  }

  private static List<Thread> threads(String name) {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().equals(name))
        .toList();
  }

  @Test
  void aSynthThatStallsIsRebuiltAndTheAudioThreadReplaced() throws Exception {
    Semaphore release = new Semaphore(0);
    List<Long> starts = new CopyOnWriteArrayList<>();
    FakeCard card = new FakeCard(0);
    try (LivePiece live =
        new LivePiece(PATCH, card, TimeSource.SYSTEM, flaky(starts, stall(release)::accept))) {
      live.awaitProblem("'bad': it has stalled");
      long heard = card.audible.get();
      LivePiece.soon().until(() -> starts.size() == 2 && card.audible.get() > heard + Piece.RATE);
      live.awaitWell();
    } finally {
      release.release();
    }
  }

  @Test
  void aPieceStillMakesNotesOnDay400() throws Exception {
    Patch patch = Configs.read(Configs.FOLDER.resolve("camus.yaml"));
    try (Piece piece =
        new Piece(patch, Engine.Options.offline(1).from(400L * 86_400 * Piece.RATE))) {
      assertThat(piece.play(4).sound().cut(2, 4).level()).isGreaterThan(-45);
    }
  }
}
