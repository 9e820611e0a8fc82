package cellophone.control;

import static cellophone.testing.LivePiece.soon;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.Grid;
import cellophone.api.Out;
import cellophone.api.Shape;
import cellophone.api.Types;
import cellophone.api.Values;
import cellophone.patch.BadPatch;
import cellophone.patch.Parameter;
import cellophone.testing.Piece;
import cellophone.testing.Probe;
import cellophone.testing.Sound;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Between a change of shape and its rebuild, the controller has a newer patch than the engine. */
class ChangeOfShapeTest {
  @ParameterizedTest
  @ValueSource(strings = {"voter", "hodgepodge", "life", "cyclic", "lorenz", "lfo"})
  void whatIsAnsweredAndStoredAtOnceIsWhatTheRebuiltModuleHas(String type) {
    String yaml = "modules: {cells: {type: " + type + "}}";
    for (Parameter parameter : Piece.patch(yaml).module("cells").parameters()) {
      if (parameter instanceof Parameter.Settable choice) {
        for (String option : choice.type().options()) {
          try (Piece piece = Piece.of(yaml)) {
            piece.play(0.02);
            if (trySend(piece, "/cells/" + choice.name(), option)) {
              List<Message> atOnce =
                  piece.send("/server/store", "x").handle(Controller.NOW, Message.of("/cells/*"));
              Map<String, Object> scene = piece.controller.values().asScene();
              piece.settle();
              assertThat(atOnce)
                  .as("%s %s", choice.name(), option)
                  .isEqualTo(piece.handle(Controller.NOW, Message.of("/cells/*")));
              assertThat(scene).isEqualTo(piece.controller.values().asScene());
              assertThat(piece.handle(Controller.NOW, Message.of("/server/scene", "x"))).isEmpty();
            }
          }
        }
      }
    }
  }

  @Test
  void aRefusalThatComesFromAnotherSettingNamesIt() {
    try (Piece piece =
        Piece.of(
            """
    modules:
      wave:  {type: lfo}
      cells: {type: hodgepodge, states: 1000, g: {from: wave, range: [20, 300]}}
      bins:  {type: histogram, in: cells}
      tones: {type: partials, in: bins, bins: [5, 400]}
    """)) {
      assertThat(piece.refuses("/cells/states", 100))
          .startsWith("then /cells/g would not fit: ")
          .contains("300");
      assertThat(piece.refuses("/cells/states", 350))
          .startsWith("then /tones/bins would not fit: ");
    }
  }

  /** Some options need other settings to go with them. */
  private static boolean trySend(Piece piece, String address, String value) {
    try {
      piece.controller.handle(List.of(Message.of(address, value)), Controller.NOW);
      return true;
    } catch (BadMessage unfit) {
      assertThat(unfit.why()).doesNotContain("the server has failed");
      return false;
    }
  }

  @Test
  void aValueSentToAModuleThatAReloadIsStillBuildingIsPlayed() throws BadPatch {
    String before = "modules:\n  levels: {type: sequence, frames: [[1]]}\n";
    try (Piece piece = Piece.of(before)) {
      piece.play(0.1);
      piece
          .controller
          .reloader()
          .reload(
              Piece.patch(
                      before
                          + """
                            tones: {type: partials, in: levels, fundamental: 220}
                            voice: {type: additive, in: tones}
                            out: {type: output, in: voice}
                          """)
                  .source());
      assertThat(piece.send("/tones/fundamental", 999).ask("/tones/fundamental")).isEqualTo(999f);
      Sound sound = piece.settle().last(1.2, 1);
      assertThat(sound.amplitude(999)).isGreaterThan(1000 * sound.amplitude(220));
      assertThat(piece.ask("/tones/fundamental")).isEqualTo(999f);
    }
  }

  @Test
  void aSlowCheckHoldsNoLockAndIsDoneAgainIfThePatchHasChangedMeanwhile() throws Exception {
    CountDownLatch entered = new CountDownLatch(1);
    CountDownLatch release = new CountDownLatch(1);
    Probe slow =
        new Probe(
            "slow",
            setup -> {
              int size = setup.fixed("size", Types.whole(1, 9), 1, "");
              if (size == 2) {
                entered.countDown();
                soon().until(() -> release.getCount() == 0);
              }
              Out<Values> out = setup.output("out", Shape.values(size), "");
              setup.clock();
              return tick -> out.next(0).clear();
            });
    try (Piece piece = Piece.of("modules: {one: {type: slow}, cells: {type: cyclic}}", slow)) {
      List<Values> values = piece.watch("one", Values.class);
      List<Grid> grids = piece.watch("cells", Grid.class);
      CompletableFuture<?> resize = CompletableFuture.runAsync(() -> piece.send("/one/size", 2));
      entered.await();
      assertThat(piece.ask("/one/size")).isEqualTo(1);
      piece.send("/cells/width", 20);
      assertThat(resize).isNotDone();
      release.countDown();
      resize.get();
      piece.settle();
      assertThat(values.get(values.size() - 1).size()).isEqualTo(2);
      assertThat(grids.get(grids.size() - 1).width()).isEqualTo(20);
    }
  }
}
