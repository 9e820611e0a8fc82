package cellophone.mappers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Grid;
import cellophone.api.Partials;
import cellophone.testing.Piece;
import cellophone.testing.Series;
import cellophone.testing.Sound;
import cellophone.testing.Vectors;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ChaosynthTest {
  private static List<int[]> run(int seed, String keys) {
    return Piece.frames(
            "{seed: %d, modules: {cells: {type: chemical-oscillator, rate: 1000, %s}}}"
                .formatted(seed, keys),
            "cells",
            Grid.class,
            401)
        .stream()
        .map(grid -> Stream.of(Piece.cells(grid)).flatMapToInt(Arrays::stream).toArray())
        .toList();
  }

  private static double order(int[] cells) {
    return Series.autocorrelation(Arrays.stream(cells).asDoubleStream().toArray(), 40);
  }

  private static double[] means(List<int[]> run, int first, int last) {
    return run.subList(first, last + 1).stream()
        .mapToDouble(cells -> Arrays.stream(cells).average().orElseThrow() / 63)
        .toArray();
  }

  @Test
  void noiseBecomesOrderThatKeepsSweeping() {
    assertThat(
            IntStream.rangeClosed(1, 10)
                .filter(
                    seed -> {
                      List<int[]> run = run(seed, "revive: off");
                      double[] means = means(run, 100, 399);
                      int lag =
                          IntStream.rangeClosed(15, 40)
                              .boxed()
                              .max(
                                  Comparator.comparingDouble(
                                      each -> Series.autocorrelation(means, each)))
                              .orElseThrow();
                      return Math.abs(order(run.get(0))) < 0.15
                          && run.subList(371, 401).stream()
                                  .mapToDouble(ChaosynthTest::order)
                                  .average()
                                  .orElseThrow()
                              > 0.7
                          && Series.deviation(means(run, 200, 399)) > 0.15
                          && Series.autocorrelation(means, lag) > 0.7
                          && lag >= 26
                          && lag <= 31;
                    }))
        .hasSizeGreaterThanOrEqualTo(7);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void settleDiesIntoAShimmer(int seed) {
    List<int[]> run = run(seed, "preset: settle, revive: off");
    assertThat(Series.deviation(means(run, 0, 29))).isGreaterThan(0.1);
    assertThat(Series.deviation(means(run, 200, 399))).isLessThan(0.03);
  }

  @Test
  void aCycleThatHasStoppedSwingingIsRevived() {
    String patch = "modules: {cells: {type: chemical-oscillator, rate: 1000, %s}}";
    assertThat(
            Piece.frames(patch.formatted("r1: 2, r2: 2, k: 20"), "cells", Grid.class, 400)
                .get(399)
                .generation())
        .isLessThan(300);
    assertThat(Piece.frames(patch.formatted(""), "cells", Grid.class, 400).get(399).generation())
        .isEqualTo(399);
  }

  static List<JsonNode> vectors() {
    return Vectors.cases("granule");
  }

  @ParameterizedTest
  @MethodSource("vectors")
  void matchesTheVectors(JsonNode vector) {
    Partials tiles =
        Piece.frames(
                "modules: {cells: {type: cyclic, states: %d, start: %s}, tones: {type: chaosynth, in: cells, normalize: off, frequencies: %s, levels: %s, rows: %s, columns: %s}}"
                    .formatted(
                        vector.get("hertz").size(),
                        vector.get("grid"),
                        vector.get("hertz"),
                        vector.get("decibels"),
                        vector.get("rows"),
                        vector.get("columns")),
                "tones",
                Partials.class,
                1)
            .get(0);
    assertThat(tiles.frequencies())
        .containsExactly(Vectors.numbers(vector.get("frequencies")), within(1e-9));
    assertThat(tiles.amplitudes())
        .containsExactly(Vectors.numbers(vector.get("gains")), within(1e-9));
  }

  private static String grains(String cells, String tones, String voice) {
    return "modules: {cells: {type: %s}, tones: {type: chaosynth, in: cells, %s}, voice: {type: granular, in: tones, %s}, out: {type: output, in: voice}}"
        .formatted(cells, tones, voice);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.05, 0.25, 1})
  void identicalGrainsJoinIntoOneSineHoweverTheirLengthRamps(double overlap) {
    try (Piece piece =
        Piece.of(
            grains(
                "chemical-oscillator", "frequencies: 441.3, levels: -6", "overlap: " + overlap))) {
      Sound sound = piece.send("/cells/rate/ramp", 200, 1).play(2).sound();
      assertThat(
              Sound.of(
                      96_000,
                      i ->
                          sound.samples[i]
                              - Math.pow(10, -0.3) * Math.sin(2 * Math.PI * 441.3 * i / 48_000))
                  .cut(0.04, 2)
                  .peak())
          .isLessThan(1e-4);
    }
  }

  @Test
  void aHundredGrainsMakeNoClickAndLastAsLongAsTheyShould() {
    Sound sound = Piece.sound(grains("chemical-oscillator, generations: 99", "", ""), 4);
    assertThat(Sound.decibels(sound.cut(0, 3.6).share(hertz -> hertz > 10_000))).isLessThan(-80);
    assertThat(IntStream.range(0, 192_000).filter(i -> sound.samples[i] != 0).max().orElseThrow())
        .isCloseTo(100 * 1680 + 420, within(3));
  }

  @Test
  void grainsTakeOtherWaveforms() {
    Sound sound =
        Piece.sound(
                grains("chemical-oscillator", "frequencies: 500, levels: -12", "waveform: square"),
                1)
            .cut(0.1, 1);
    assertThat(sound.amplitude(1500) / sound.amplitude(500)).isCloseTo(1 / 3.0, within(0.001));
    assertThat(sound.amplitude(1000)).isLessThan(1e-5);
  }

  @Test
  void itsLargestPublishedSizePlays() {
    try (Piece piece =
        Piece.of(
            grains("chemical-oscillator, width: 2000, height: 2000", "rows: 8, columns: 8", ""))) {
      List<Partials> frames = piece.watch("tones", Partials.class);
      assertThat(piece.play(0.2).sound().level()).isGreaterThan(-40);
      assertThat(frames.get(0).frequencies())
          .hasSize(64)
          .doesNotHaveDuplicates()
          .containsExactly(DoubleStream.generate(() -> 3575).limit(64).toArray(), within(40.0));
    }
  }
}
