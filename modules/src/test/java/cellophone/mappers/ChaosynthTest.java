package cellophone.mappers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Partials;
import cellophone.harness.Harness;
import cellophone.harness.ModuleUnderTest;
import cellophone.testing.Sound;
import cellophone.testing.Vectors;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The mapper {@code chaosynth}, and the grains that {@code granular} makes of its partials. */
class ChaosynthTest {
  static List<JsonNode> vectors() {
    return Vectors.cases("granule");
  }

  @ParameterizedTest
  @MethodSource("vectors")
  void matchesTheVectors(JsonNode vector) {
    String settings =
        "normalize: off, frequencies: %s, levels: %s, rows: %s, columns: %s"
            .formatted(
                vector.get("hertz"),
                vector.get("decibels"),
                vector.get("rows"),
                vector.get("columns"));
    Partials tiles =
        new Harness()
            .feedGrids("cells", vector.get("hertz").size(), Vectors.grid(vector.get("grid")))
            .into("chaosynth", settings)
            .out()
            .frames(Partials.class, 1)
            .get(0);
    assertThat(tiles.frequencies())
        .containsExactly(Vectors.numbers(vector.get("frequencies")), within(1e-9));
    assertThat(tiles.amplitudes())
        .containsExactly(Vectors.numbers(vector.get("gains")), within(1e-9));
  }

  private static ModuleUnderTest cells(String settings) {
    return new Harness().add("cells", "chemical-oscillator", settings);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.05, 0.25, 1})
  void identicalGrainsJoinIntoOneSineWhileTheirLengthRamps(double overlap) {
    Sound sound =
        Sound.of(
            cells("")
                .ramp("rate", 200, 1)
                .into("chaosynth", "frequencies: 441.3, levels: -6")
                .into("granular", "overlap: " + overlap)
                .play(2));
    Sound error =
        Sound.of(
            96_000,
            i ->
                sound.samples[i] - Math.pow(10, -0.3) * Math.sin(2 * Math.PI * 441.3 * i / 48_000));
    assertThat(error.cut(0.04, 2).peak()).isLessThan(1e-4);
  }

  @Test
  void aHundredGrainsMakeNoClickAndLastAsLongAsTheyShould() {
    Sound sound = Sound.of(cells("generations: 99").into("chaosynth").into("granular").play(4));
    assertThat(Sound.decibels(sound.cut(0, 3.6).share(hertz -> hertz > 10_000))).isLessThan(-80);
    assertThat(IntStream.range(0, 192_000).filter(i -> sound.samples[i] != 0).max().orElseThrow())
        .isCloseTo(100 * 1680 + 420, within(3));
  }

  @Test
  void grainsTakeOtherWaveforms() {
    ModuleUnderTest grains =
        cells("")
            .into("chaosynth", "frequencies: 500, levels: -12")
            .into("granular", "waveform: square");
    Sound sound = Sound.of(grains.play(1)).cut(0.1, 1);
    assertThat(sound.amplitude(1500) / sound.amplitude(500)).isCloseTo(1 / 3.0, within(0.001));
    assertThat(sound.amplitude(1000)).isLessThan(1e-5);
  }

  @Test
  void itsLargestPublishedSizePlays() {
    ModuleUnderTest tones =
        cells("width: 2000, height: 2000").into("chaosynth", "rows: 8, columns: 8");
    assertThat(Sound.of(tones.into("granular").play(0.2)).level()).isGreaterThan(-40);
    assertThat(tones.out().frames(Partials.class).get(0).frequencies())
        .hasSize(64)
        .doesNotHaveDuplicates()
        .containsExactly(DoubleStream.generate(() -> 3575).limit(64).toArray(), within(40.0));
  }
}
