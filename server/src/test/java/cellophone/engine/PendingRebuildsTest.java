package cellophone.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Audio;
import cellophone.api.Frame;
import cellophone.api.Grid;
import cellophone.api.In;
import cellophone.api.Out;
import cellophone.api.Param;
import cellophone.api.Partials;
import cellophone.api.Place;
import cellophone.api.Range;
import cellophone.api.Shape;
import cellophone.api.Unit;
import cellophone.api.Values;
import cellophone.control.Controller;
import cellophone.control.Message;
import cellophone.patch.BadPatch;
import cellophone.patch.Catalog;
import cellophone.patch.Patch;
import cellophone.patch.PatchReader;
import cellophone.patch.PortRef;
import cellophone.testing.LivePiece;
import cellophone.testing.Piece;
import cellophone.testing.Probe;
import cellophone.testing.Sound;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Commands that are sent while a rebuild is on its way. Every test looks at frames or sound. */
class PendingRebuildsTest {
  private static final String EMPTY = "modules: {wave: {type: lfo}}";
  private static final String DC = "modules: {dc: {type: steady}, out: {type: output, in: dc}}";
  private static final String TWO_DC =
      "modules: {dc: {type: steady}, more: {type: steady}, out: {type: output, in: [dc, more]}}";

  /** Passes the check, and throws when it is built. */
  private static final Probe UNBUILDABLE =
      new Probe(
          "unbuildable",
          setup -> {
            setup.scratch(
                0,
                () -> {
                  throw new IllegalStateException("on purpose");
                });
            setup.number("level", Range.SHARE, Unit.NONE, 0, "");
            return tick -> {};
          });

  /** Outputs its level. It runs in the audio stage if its input is audio. */
  private static final Probe EITHER =
      new Probe(
          "either",
          setup -> {
            In<?> unused = setup.inputOfAny("in", List.of(Audio.class, Values.class), "");
            Param level = setup.number("level", Range.SHARE, Unit.NONE, 0, "");
            Out<Values> out = setup.output("out", Shape.values(1), "");
            return tick -> out.next(1).set(0, level.value());
          });

  /** Shared, since a module is kept only if its type is the same object. */
  private static final Catalog CATALOG = Catalog.load().with(Probe.STEADY, UNBUILDABLE, EITHER);

  private static Patch patch(String yaml) {
    try {
      return new PatchReader(CATALOG).read(yaml, Place.of("test.yaml", Piece.ROOT), List.of());
    } catch (BadPatch e) {
      throw new AssertionError(e.getMessage(), e);
    }
  }

  private static Piece playing(String yaml) {
    return new Piece(patch(yaml), Engine.Options.offline(1)).play(0.1);
  }

  /** Offline, the rebuild is then only requested: it is built before the next block. */
  private static Piece reload(Piece piece, String yaml) throws BadPatch {
    piece.controller.reloader().reload(patch(yaml).source());
    return piece;
  }

  /** Copies of the frames of a port that the playing patch may not have yet. */
  private static <F extends Frame> List<F> watch(Piece piece, String module, Class<F> kind) {
    List<F> frames = new ArrayList<>();
    piece
        .engine
        .taps()
        .attach(
            new PortRef(module, "out"),
            shape ->
                frame -> {
                  if (shape.kind() == kind) {
                    F copy = shape.as(kind).newFrame();
                    copy.copy(frame);
                    frames.add(copy);
                  }
                });
    return frames;
  }

  private static <T> T last(List<T> frames) {
    return frames.get(frames.size() - 1);
  }

  private static double finalLevel(Piece piece) {
    float[] samples = piece.play(0.5).sound().samples;
    assertThat(piece.engine.health().allFaults()).isEmpty();
    return samples[samples.length - 1];
  }

  private static CommandBatch setLevel(Engine engine, Patch patch, String module, double level)
      throws Refusal {
    Command command = new Command(patch.module(module), "level", new Command.SetNumber(level, 0));
    return engine.scheduler().admitAgreed(patch, List.of(command));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 6, 12, 13})
  void aNewSynthGetsItsNumbersAndSettingsInOrder(int blocksAfterTheReload) throws BadPatch {
    try (Piece piece = playing(EMPTY)) {
      long sendAt = piece.engine.time() + 256L * blocksAfterTheReload;
      reload(
              piece,
              "modules: {tone: {type: oscillator, waveform: square, gain: -12dB}, out: {type: output, in: tone}}")
          .playUntil(() -> piece.engine.time() >= sendAt)
          .send("/tone/frequency", 500)
          .send("/tone/waveform", "sine")
          .send("/tone/frequency", 999);
      Sound sound = piece.play(1).sound().cut(0.5, 1);
      assertThat(sound.amplitude(999)).isCloseTo(0.25, within(0.01));
      assertThat(sound.amplitude(3 * 999)).isLessThan(1e-3);
    }
  }

  @Test
  void aNewControlModuleGetsItsCommandWhileAnEarlierRebuildIsStillFading() throws BadPatch {
    String levels = "modules: {levels: {type: sequence, frames: [[1]], rate: 30}";
    try (Piece piece = playing(EMPTY)) {
      List<Partials> tones = watch(piece, "tones", Partials.class);
      reload(piece, levels + "}").play(0.01);
      reload(piece, levels + ", tones: {type: partials, in: levels}}")
          .send("/tones/fundamental", 999)
          .play(0.5);
      assertThat(tones).isNotEmpty().allMatch(frame -> frame.frequencies()[0] == 999);
    }
  }

  @Test
  void aNewInstrumentPlaysItsNotes() throws BadPatch {
    try (Piece piece = playing(EMPTY)) {
      reload(piece, "modules: {keys: {type: voices, release: 10ms}, out: {type: output, in: keys}}")
          .send("/keys/note", 69)
          .send("/keys/note", 60)
          .send("/keys/note", 60, 0);
      Sound sound = piece.play(1).sound().cut(0.5, 1);
      assertThat(sound.amplitude(440)).isGreaterThan(0.01);
      assertThat(sound.amplitude(261.63)).isLessThan(1e-4);
    }
  }

  @Test
  void aResizedGridGetsItsTriggersAndActions() {
    try (Piece piece =
        playing("modules: {cells: {type: life, width: 8, height: 8, density: 0, rate: 0}}")) {
      List<Grid> grids = watch(piece, "cells", Grid.class);
      piece.send("/cells/width", 10).play(0.01).send("/cells/width", 30).send("/cells/step");
      piece.send("/cells/paint", 25, 3, 1, 0).play(0.5);
      assertThat(last(grids).generation()).isEqualTo(1);
      assertThat(last(grids).get(25, 3)).isEqualTo(1);
    }
  }

  @Test
  void aModuleOfAnotherTypeGetsItsCommand() throws BadPatch {
    try (Piece piece = playing(DC.replace("steady", "noise"))) {
      assertThat(finalLevel(reload(piece, DC).send("/dc/level", 0.25))).isEqualTo(0.25);
    }
  }

  @Test
  void aModuleThatMovesToTheAudioStageGetsItsCommand() throws BadPatch {
    String yaml = "modules: {wave: {type: lfo}, dc: {type: steady}, it: {type: either, in: %s}}";
    try (Piece piece = playing(yaml.formatted("wave"))) {
      List<Values> frames = watch(piece, "it", Values.class);
      reload(piece, yaml.formatted("dc")).send("/it/level", 0.5).play(0.5);
      assertThat(last(frames).get(0)).isEqualTo(0.5);
    }
  }

  @Test
  void aNewParameterOfTheVoicesGetsItsCommand() throws BadPatch {
    String yaml =
        "modules: {keys: {type: voices, touch: 0, modules: {%s: {type: steady}}}, out: {type: output, in: keys}}";
    try (Piece piece = playing(yaml.formatted("one"))) {
      reload(piece, yaml.formatted("two")).send("/keys/two/level", 0.25).send("/keys/note", 60);
      assertThat(finalLevel(piece)).isCloseTo(0.25, within(1e-6));
    }
  }

  @Test
  void aNumberThatIsGivenASourceStaysOverridden() throws BadPatch {
    String following =
        DC.replace(
            "steady}", "steady, level: {from: half}}, half: {type: sequence, frames: [[0.5]]}");
    try (Piece piece = playing(DC)) {
      assertThat(finalLevel(reload(piece, following).send("/dc/level", 0.25))).isEqualTo(0.25);
    }
  }

  @Test
  void aCommandForAnotherModuleDoesNotWait() throws BadPatch {
    try (Piece piece = playing(DC)) {
      long now = piece.engine.time();
      Sound sound =
          reload(piece, TWO_DC).send("/more/level", 0.5).send("/dc/level", 0.25).play(0.4).sound();
      assertThat(sound.firstDifference(new Sound(new float[24_000]))).isEqualTo(now);
      assertThat(sound.samples[(int) now]).isEqualTo(0.25f);
    }
  }

  @Test
  void aBundleWaitsWholeAndLaterCommandsDoNotOvertakeIt() throws BadPatch {
    try (Piece piece = playing(DC)) {
      long now = piece.engine.time();
      reload(piece, TWO_DC)
          .handle(Controller.NOW, Message.of("/more/level", 0.5), Message.of("/dc/level", 0.25));
      assertThat(finalLevel(piece.send("/dc/level", 0.125))).isEqualTo(0.625);
      assertThat(piece.sound().firstDifference(new Sound(new float[24_000])))
          .isEqualTo(now + piece.engine.patch().audio().lookahead());
    }
  }

  @Test
  void aCommandOutlastsTheRequestThatALaterOneSupersedes() throws BadPatch {
    try (Piece piece = playing(EMPTY)) {
      reload(piece, DC).send("/dc/level", 0.25);
      assertThat(finalLevel(reload(piece, TWO_DC).send("/more/level", 0.5))).isEqualTo(0.75);
    }
  }

  @Test
  void aCommandIsDroppedIfALaterRequestRemovesItsModule() throws Exception {
    try (Piece piece = playing(DC)) {
      CommandBatch batch = setLevel(reload(piece, TWO_DC).engine, patch(TWO_DC), "more", 0.5);
      piece.engine.scheduler().send(batch, Controller.NOW);
      assertThat(finalLevel(reload(piece, DC))).isZero();
      assertThat(batch.commands()).allMatch(ScheduledCommand::isDone);
      piece.engine.scheduler().checkRoom(CommandQueue.MAX_WAITING);
    }
  }

  @Test
  void aFailedRebuildReleasesWhatStillFitsAndDropsTheRest() throws Exception {
    try (Piece piece = playing(DC);
        CommandFeed feed = piece.engine.scheduler().openFeed(batch -> true)) {
      reload(piece, DC.replace("dc: {", "bad: {type: unbuildable}, dc: {"))
          .handle(Controller.NOW, Message.of("/bad/level", 0.5), Message.of("/dc/level", 0.25));
      assertThat(finalLevel(piece)).isEqualTo(0.25);
      assertThat(feed.poll().commands()).singleElement().matches(ScheduledCommand::isDone);
      piece.engine.scheduler().checkRoom(CommandQueue.MAX_WAITING);
    }
  }

  @Test
  void aLaterRequestTakesOverFromOneThatFails() throws Exception {
    try (Piece piece = playing(EMPTY)) {
      CommandScheduler scheduler = piece.engine.scheduler();
      CommandBatch first = scheduler.admitEmpty();
      scheduler.expectRebuild(patch(DC), first);
      scheduler.send(setLevel(piece.engine, patch(DC), "dc", 0.25), Controller.NOW);
      CommandBatch second = scheduler.admitEmpty();
      scheduler.expectRebuild(patch(TWO_DC), second);
      scheduler.send(first, Controller.NOW);
      piece.play(0.1);
      scheduler.rebuild(patch(TWO_DC), List.of(second), Controller.NOW);
      assertThat(finalLevel(piece)).isEqualTo(0.25);
    }
  }

  @Test
  void aTimedCommandIsDroppedIfItsParameterHasChangedKind() throws BadPatch {
    String yaml = "modules: {cells: {type: voter, keep: %s}}";
    try (Piece piece = playing(yaml.formatted("0.5"))) {
      List<Grid> grids = watch(piece, "cells", Grid.class);
      piece.at(24_000, "/cells/keep", 0.25);
      reload(piece, yaml.formatted("[0.5, 0.1]")).play(1);
      assertThat(piece.engine.health().allFaults()).isEmpty();
      assertThat(last(grids).generation()).isPositive();
    }
  }

  /** The machines of a cluster get the same batches, but each builds at its own pace. */
  @ParameterizedTest
  @ValueSource(doubles = {0, 0.1, 0.3})
  void anAgreedCommandLandsOnTheRebuildHoweverLongTheBuildTakes(double seconds) throws Refusal {
    int agreed = 256 * 120;
    Patch next = patch(TWO_DC);
    try (Piece piece = playing(DC)) {
      CommandScheduler scheduler = piece.engine.scheduler();
      CommandBatch request = scheduler.admitAgreed(next, List.of());
      scheduler.expectRebuild(next, request);
      long builtAt = piece.engine.time() + (long) (seconds * Piece.RATE);
      List<Runnable> build =
          new ArrayList<>(List.of(() -> scheduler.rebuild(next, List.of(request), agreed)));
      piece.beforeBlock =
          () -> {
            if (piece.engine.time() >= builtAt && !build.isEmpty()) {
              build.remove(0).run();
            }
          };
      CommandBatch batch = setLevel(piece.play(0.05).engine, next, "more", 0.5);
      scheduler.send(batch, piece.engine.time() + 512);
      assertThat(piece.play(1).sound().firstDifference(new Sound(new float[48_000])))
          .as("the fade starts from 0")
          .isEqualTo(agreed + 1);
      assertThat(batch.requestedTime()).isEqualTo(agreed);
      assertThat(scheduler.divergences()).isZero();
    }
  }

  @Test
  void theRecordedBatchesReplayToTheSameSound() throws BadPatch {
    try (Piece piece = playing(DC);
        Piece replayed = playing(DC);
        CommandFeed feed = piece.engine.scheduler().openFeed(batch -> true)) {
      reload(piece, TWO_DC).send("/more/level/ramp", 0.5, 0.2).send("/dc/level", 0.25).play(0.01);
      assertThat(finalLevel(piece.send("/dc/level", 0.125))).isEqualTo(0.625);
      for (CommandBatch next = feed.poll(); next != null; next = feed.poll()) {
        CommandBatch batch = next;
        List<ScheduledCommand> commands =
            batch.commands().stream()
                .map(each -> new ScheduledCommand(each.command(), each.serial()))
                .toList();
        replayed
            .playUntil(() -> replayed.engine.time() >= batch.sent())
            .engine
            .scheduler()
            .replay(
                new CommandBatch(batch.patch(), batch.rebuilds(), batch.serial(), commands)
                    .stamped(batch.sent(), batch.time()));
      }
      assertThat(replayed.play(0.6).sound().firstDifference(piece.sound())).isNegative();
    }
  }

  @Test
  void aCommandWaitsWhileALateControlStageDelaysTheSwap() throws Exception {
    Semaphore blocked = new Semaphore(0);
    Patch next = patch(TWO_DC);
    try (Engine engine = new Engine(patch(DC), Engine.Options.live(1))) {
      engine.start();
      engine
          .scheduler()
          .runOnStage(
              false,
              engine.time(),
              (stage, now) -> {
                blocked.acquireUninterruptibly();
                return true;
              });
      engine.next();
      engine.scheduler().rebuild(next, List.of(engine.scheduler().admitEmpty()), 256 * 20);
      engine.scheduler().send(setLevel(engine, next, "more", 0.5), 0);
      while (engine.time() < 256 * 30) {
        engine.next();
      }
      assertThat(engine.patch().modules()).doesNotContainKey("more");
      blocked.release();
      LivePiece.soon().until(() -> engine.next().channel(0)[0] == 0.5f);
    }
  }
}
