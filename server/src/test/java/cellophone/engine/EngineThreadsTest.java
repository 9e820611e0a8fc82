package cellophone.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cellophone.api.Audio;
import cellophone.api.Clock;
import cellophone.api.Processor;
import cellophone.api.Shape;
import cellophone.api.Tick;
import cellophone.api.Trigger;
import cellophone.patch.PortRef;
import cellophone.support.SupervisedThread;
import cellophone.support.TimeSource;
import cellophone.testing.FakeCard;
import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.Piece;
import cellophone.testing.Probe;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What happens when one of the engine's threads throws, or is held by a module. */
class EngineThreadsTest {
  private static final String PATCH =
      """
      modules:
        cells: {type: hodgepodge, width: 300, height: 300, rate: 50}
        tone:  {type: oscillator}
        out:   {type: output, in: tone}
      """;
  private static final PortRef CELLS = new PortRef("cells", "out");

  private static void playUntil(Engine engine, BooleanSupplier done) {
    LivePiece.soon()
        .until(
            () -> {
              for (int i = 0; i < 4; i++) {
                engine.next();
              }
              return done.getAsBoolean();
            });
  }

  private static void assertGridAndSoundGoOn(Engine engine) {
    AtomicInteger generations = new AtomicInteger();
    engine.taps().attach(CELLS, shape -> frame -> generations.incrementAndGet());
    playUntil(engine, () -> generations.get() > 5);
    Audio block = engine.next();
    assertThat(block.peak(0, block.length())).isGreaterThan(0.01f);
  }

  private static void throwOnceInATap(Engine engine, Error error) {
    AtomicBoolean once = new AtomicBoolean(true);
    engine
        .taps()
        .attach(
            CELLS,
            shape ->
                frame -> {
                  if (once.getAndSet(false)) {
                    throw error;
                  }
                });
  }

  private static boolean hasProblem(Engine engine, String part) {
    return engine.health().problems().stream().anyMatch(problem -> problem.contains(part));
  }

  private static SupervisedThread thread(Engine engine, String name) {
    return engine.health().supervisor().threads().stream()
        .filter(thread -> thread.name().equals(name))
        .findFirst()
        .orElseThrow();
  }

  @Test
  void theControlThreadIsNamedAndGoesOnAfterAThrowInMidBlock() {
    try (Engine engine = new Engine(Piece.patch(PATCH), Engine.Options.live(1))) {
      throwOnceInATap(engine, new OutOfMemoryError("on purpose"));
      playUntil(engine, () -> hasProblem(engine, "'control'"));
      assertThat(hasProblem(engine, "OutOfMemoryError: on purpose")).isTrue();
      assertGridAndSoundGoOn(engine);
    }
  }

  @Test
  void aStageTaskThatThrowsIsNotRunAgain() {
    AtomicInteger runs = new AtomicInteger();
    try (Engine engine = new Engine(Piece.patch(PATCH), Engine.Options.live(1))) {
      engine
          .scheduler()
          .runOnStage(
              false,
              0,
              (stage, now) -> {
                throw new IllegalStateException("run " + runs.incrementAndGet());
              });
      assertGridAndSoundGoOn(engine);
      assertThat(runs).hasValue(1);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void offlineTheSameThrowEndsTheRenderWithItsCause(int threads) {
    try (Piece piece = new Piece(Piece.patch(PATCH), Engine.Options.offline(threads))) {
      throwOnceInATap(piece.engine, new OutOfMemoryError("on purpose"));
      assertThatThrownBy(() -> piece.play(1)).hasMessageContaining("on purpose");
    }
  }

  @Test
  void aGridWorkerIsNamedAndWorksAgainAfterAThrow() {
    AtomicBoolean workerHasRun = new AtomicBoolean();
    Probe banded =
        new Probe(
            "banded",
            setup -> {
              Clock clock = setup.clock();
              var bands = setup.bands();
              return tick -> {
                bands.run(
                    64,
                    1 << 20,
                    (band, from, to) -> {
                      workerHasRun.compareAndSet(false, band > 0);
                      LockSupport.parkNanos(10_000);
                    });
                clock.wakeAt(tick.time() + 2400);
              };
            });
    try (Engine engine =
        new Engine(Piece.patch(PATCH + "  it: {type: banded}", banded), Engine.Options.live(2))) {
      engine.start();
      thread(engine, "worker-1")
          .inject(
              () -> {
                throw new OutOfMemoryError("on purpose");
              });
      playUntil(engine, () -> hasProblem(engine, "'worker-1'"));
      workerHasRun.set(false);
      playUntil(engine, workerHasRun::get);
      assertGridAndSoundGoOn(engine);
    }
  }

  @Test
  void aBackgroundTaskThatKeepsThrowingDoesNotDelayTheOthers() {
    AtomicLong runs = new AtomicLong();
    Probe busy =
        new Probe(
            "busy",
            setup -> {
              setup.output("out", Shape.audio(1, setup.blockSize()), "");
              Runnable failing =
                  setup.background(
                      () -> {
                        throw new OutOfMemoryError("on purpose");
                      });
              Runnable working = setup.background(runs::incrementAndGet);
              return tick -> {
                failing.run();
                working.run();
              };
            });
    try (Engine engine =
        new Engine(Piece.patch(PATCH + "  it: {type: busy}", busy), Engine.Options.live(1))) {
      // With a back-off after each failure, this many runs would take half an hour.
      playUntil(engine, () -> runs.get() > 60);
      assertThat(hasProblem(engine, "'background'")).isTrue();
      assertGridAndSoundGoOn(engine);
    }
  }

  /**
   * Stalls once in its action {@code hang}, or in the reset that follows its trigger {@code fail}.
   */
  private static Probe stalling(boolean audio, Semaphore release) {
    AtomicBoolean once = new AtomicBoolean(true);
    Runnable stall =
        () -> {
          if (once.getAndSet(false)) {
            release.acquireUninterruptibly();
          }
        };
    return new Probe(
        "stalling",
        setup -> {
          if (audio) {
            setup.output("out", Shape.audio(1, setup.blockSize()), "");
          }
          setup.action("hang", List.of(), "", arguments -> stall.run());
          Trigger fail = setup.trigger("fail", "");
          return new Processor() {
            @Override
            public void process(Tick tick) {
              if (fail.fired()) {
                throw new IllegalStateException("on purpose");
              }
            }

            @Override
            public void reset() {
              stall.run();
            }
          };
        });
  }

  @ParameterizedTest
  @CsvSource({"true, hang", "true, fail", "false, hang", "false, fail"})
  void aStallInAnActionOrAResetIsNamedAndThePieceGoesOn(boolean audio, String message)
      throws Exception {
    Semaphore release = new Semaphore(0);
    FakeCard card = new FakeCard(0);
    AtomicInteger generations = new AtomicInteger();
    String yaml = PATCH.replace("300", "10") + "  it: {type: stalling}";
    try (LivePiece live = new LivePiece(yaml, card, TimeSource.SYSTEM, stalling(audio, release));
        OscClient client = live.client()) {
      client.send("/it/" + message);
      live.awaitProblem("'it': it has stalled");
      live.engine().taps().attach(CELLS, shape -> frame -> generations.incrementAndGet());
      long heard = card.audible.get();
      LivePiece.soon().until(() -> generations.get() > 10 && card.audible.get() > heard + 10_000);
      release.release();
      live.awaitWell();
    } finally {
      release.release();
    }
  }
}
