package cellophone.engine;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Audio;
import cellophone.api.Grid;
import cellophone.api.In;
import cellophone.api.Out;
import cellophone.api.Range;
import cellophone.api.Shape;
import cellophone.api.Trigger;
import cellophone.api.Unit;
import cellophone.api.Values;
import cellophone.control.Controller;
import cellophone.control.Message;
import cellophone.patch.Patch;
import cellophone.testing.Piece;
import cellophone.testing.Probe;
import cellophone.testing.Sound;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EngineTest {
  private static final String LARGE =
      """
      modules:
        wave: {type: lfo, frequency: 3}
        cells: {type: hodgepodge, width: 400, height: 400, rate: 37, g: {from: wave, range: [190, 210]}}
        bins: {type: histogram, in: cells}
        smooth: {type: envelope, in: bins}
        tones: {type: partials, in: smooth, fundamental: 20}
        voice: {type: additive, in: tones, gain: {from: wave, range: [-20, -6]}}
        out: {type: output, in: voice}
      """;

  static final String TONE =
      """
      modules:
        levels: {type: sequence, frames: [[0.5]], rate: 30}
        tones: {type: partials, in: levels, normalize: off}
        voice: {type: additive, in: tones, gain: 0}
        out: {type: output, in: voice}
      """;

  private static Sound large(String top, int threads) {
    try (Piece piece = new Piece(Piece.patch(top + LARGE), Engine.Options.offline(threads))) {
      return piece
          .at(9001, "/cells/paint", 5, 5, 500, 30)
          .at(20_000, "/cells/reset")
          .play(1)
          .sound();
    }
  }

  @Test
  void aPieceIsAFunctionOfItsPatchSeedAndCommands() {
    Sound once = large("", 1);
    assertThat(once.level()).isGreaterThan(-60);
    assertThat(large("", 1).firstDifference(once)).isNegative();
    assertThat(large("", 2).firstDifference(once)).isNegative();
    assertThat(large("", 5).firstDifference(once)).isNegative();
    assertThat(large("seed: 2\n", 1).firstDifference(once)).isNotNegative();
  }

  @Test
  void addingAModuleChangesNoOther() {
    String cells = "cells: {type: hodgepodge}}";
    Grid alone = Piece.frames("modules: {" + cells, "cells", Grid.class, 1).get(0);
    String both = "modules: {other: {type: hodgepodge}, " + cells;
    assertThat(Piece.frames(both, "cells", Grid.class, 1).get(0).sameCells(alone)).isTrue();
    assertThat(Piece.frames(both, "other", Grid.class, 1).get(0).sameCells(alone)).isFalse();
  }

  @ParameterizedTest
  @ValueSource(ints = {5000, 5120, 5121, 12_345})
  void aBundleLandsOnItsSampleInBothStages(int sample) {
    try (Piece piece =
        Piece.of(
            "modules: {cells: {type: hodgepodge, rate: 0}, dc: {type: steady}, out: {type: output, in: dc}}",
            Probe.STEADY)) {
      List<Grid> grids = piece.watch("cells", Grid.class);
      piece.handle(sample, Message.of("/dc/level", 0.5), Message.of("/cells/step"));
      assertThat(piece.play(0.5).sound().firstDifference(new Sound(new float[24_000])))
          .isEqualTo(sample);
      assertThat(grids).extracting(Grid::time).containsExactly(0L, (long) sample);
    }
  }

  @Test
  void audioCommandsLandAtOnceUnlessBundledWithControlCommands() {
    try (Piece piece =
        Piece.of(
            "modules: {wave: {type: lfo}, dc: {type: steady}, out: {type: output, in: dc}}",
            Probe.STEADY)) {
      int first = (int) piece.play(0.1).engine.time();
      int second =
          (int) piece.send("/dc/level", 0.25).play(0.1).engine.time()
              + piece.engine.patch().audio().lookahead();
      piece.handle(Controller.NOW, Message.of("/dc/level", 0.5), Message.of("/wave/reset"));
      float[] samples = piece.play(0.2).sound().samples;
      assertThat(
              new float[] {
                samples[first - 1], samples[first], samples[second - 1], samples[second]
              })
          .containsExactly(0, 0.25f, 0.25f, 0.5f);
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {1L << 31, 1L << 32, 400L * 86_400 * 48_000})
  void theClockPassesLargeCountsUnnoticed(long wrap) {
    try (Piece piece = new Piece(Piece.patch(TONE), Engine.Options.offline(1).from(wrap - 4900))) {
      List<Values> frames = piece.watch("levels", Values.class);
      long origin = piece.engine.time();
      assertThat(piece.play(0.5).sound().firstDifference(Piece.sound(TONE, 0.5))).isNegative();
      assertThat(frames.get(10).time()).isEqualTo(origin + 16_000);
    }
  }

  @Test
  void aParameterFollowsUntilItIsOverriddenAndAgainOnRequest() {
    try (Piece piece =
        Piece.of(
            """
        modules:
          source: {type: sequence, frames: [[9, 0.5]]}
          plain: {type: mirror, pitch: {from: source.0}}
          curved: {type: mirror, pitch: {from: source.1, range: [1, 100], curve: log}}
        """,
            Probe.MIRROR)) {
      assertThat(piece.newest("plain")[0]).isEqualTo(9);
      assertThat(piece.newest("curved")[0]).isCloseTo(10, within(1e-9));
      assertThat(piece.send("/plain/pitch", 2).play(0.2).newest("plain")[0]).isEqualTo(2);
      assertThat(piece.send("/plain/pitch/follow").play(0.2).newest("plain")[0]).isEqualTo(9);
    }
  }

  @Test
  void aModuleMayFollowWhatItFeeds() {
    try (Piece piece =
        Piece.of(
            """
        modules:
          cells: {type: hodgepodge, g: {from: bins.999, range: [100, 300]}}
          bins: {type: histogram, in: cells}
        """)) {
      assertThat(IntStream.range(0, 30).mapToObj(i -> piece.play(0.01).ask("/cells/g")).distinct())
          .hasSizeGreaterThan(5);
    }
  }

  @Test
  void valuesCrossFromTheSoundToTheControlStageAtAFixedTime() {
    Probe meter =
        new Probe(
            "meter",
            setup -> {
              In<Audio> in = setup.input("in", Audio.class, "");
              Out<Values> out = setup.output("out", Shape.values(1), "");
              return tick -> out.next(tick.length()).set(0, in.frame().channel(0)[tick.offset()]);
            });
    Patch patch =
        Piece.patch(
            "modules: {dc: {type: steady}, meter: {type: meter, in: dc}, held: {type: envelope, in: meter}}",
            Probe.STEADY,
            meter);
    for (int threads = 1; threads <= 2; threads++) {
      try (Piece piece = new Piece(patch, Engine.Options.offline(threads))) {
        List<Values> frames = piece.watch("held", Values.class);
        piece.at(5120, "/dc/level", 1).play(0.5);
        assertThat(
                List.copyOf(frames).stream()
                    .filter(frame -> frame.get(0) == 1)
                    .findFirst()
                    .orElseThrow()
                    .time())
            .isEqualTo(5120 + 3072 + 256);
        assertThat(piece.engine.health().dropped).hasValue(0);
      }
    }
  }

  /** Plug-ins spell these two names out, so they can never change. */
  @Test
  void aReaderStepsASourceByTheNamesRateAndStep() {
    List<Long> steps = new ArrayList<>();
    Probe source =
        new Probe(
            "source",
            setup -> {
              setup.number("rate", Range.SHARE, Unit.PER_SECOND, 0, "");
              setup.output("out", Shape.values(1), "");
              Trigger step = setup.trigger("step", "");
              return tick -> {
                if (step.fired()) {
                  steps.add(tick.time());
                }
              };
            });
    Probe reader =
        new Probe(
            "reader",
            setup -> {
              LongConsumer stepper = setup.stepper(setup.input("in", Values.class, ""));
              setup.clock();
              return tick -> stepper.accept(1000);
            });
    try (Piece piece =
        Piece.of("modules: {a: {type: source}, b: {type: reader, in: a}}", source, reader)) {
      piece.play(0.1);
      assertThat(steps).containsExactly(1000L);
    }
  }

  @Test
  void aModuleThatThrowsIsNamedAndTheRestPlaysOn() {
    Probe broken =
        new Probe(
            "broken",
            setup -> {
              setup.input("in", Values.class, "");
              return tick -> {
                throw new ArithmeticException("on purpose");
              };
            });
    try (Piece piece = Piece.of(TONE + "  bad: {type: broken, in: levels}", broken)) {
      assertThat(piece.play(1).sound().firstDifference(Piece.sound(TONE, 1))).isNegative();
      assertThat(piece.controller.status()).containsEntry("faults", List.of("bad"));
    }
  }

  @Test
  void aChainOfAThousandModulesPlaysInAnyOrder() {
    String chain =
        IntStream.range(1, 1000)
            .mapToObj(i -> "  m%d: {type: envelope, in: m%d}\n".formatted(i, i + 1))
            .collect(joining());
    assertThat(
            Piece.values(
                "modules:\n" + chain + "  m1000: {type: sequence, frames: [[7]]}", "m1", 2)[1])
        .containsExactly(7);
  }

  @Test
  void noMoreThanTenThousandCommandsWait() {
    try (Piece piece = Piece.of(TONE)) {
      IntStream.range(0, 10_000).forEach(i -> piece.at(10_000, "/voice/gain", -i % 50));
      assertThat(piece.refuses("/voice/gain", -1)).contains("10,000");
      assertThat(piece.play(0.3).send("/voice/gain", -20).last(0.3, 0.2).peak())
          .isCloseTo(0.05, within(0.001));
    }
  }
}
