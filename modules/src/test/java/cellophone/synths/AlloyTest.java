package cellophone.synths;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Grid;
import cellophone.api.Shape;
import cellophone.dsp.SpectralBlend;
import cellophone.harness.Harness;
import cellophone.harness.ModuleUnderTest;
import cellophone.testing.Sound;
import cellophone.testing.Vectors;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class AlloyTest {
  private static final Sound ONE = noise(1);
  private static final Sound TWO = noise(2);

  // Settings of an elementary automaton whose cells are all 0, or all 1.
  private static final String NONE = "rule: 0, start: blank";
  private static final String ALL = "rule: 255, density: 1, revive: off";

  private static Sound noise(int seed) {
    Random random = new Random(seed);
    return Sound.of(120_000, i -> i < 96_000 ? random.nextDouble(-0.3, 0.3) : 0);
  }

  private static Harness withSources(Harness harness, Sound a, Sound b) {
    harness.feedAudio("a", a.samples);
    harness.feedAudio("b", b.samples);
    return harness;
  }

  private static Sound blend(Sound a, Sound b, String mask, String settings) {
    Harness harness = withSources(new Harness(), a, b);
    harness.add("cells", "elementary", mask);
    return Sound.of(harness.add("alloy", "a: a, b: b, mask: cells, " + settings).play(2)).cut(0, 2);
  }

  private static Sound scaled(JsonNode samples) {
    return Sound.of(400, i -> samples.path(i).asDouble() / 4);
  }

  private static int row(int frame) {
    return Math.min(frame, 12) * 4 / 13;
  }

  static List<JsonNode> vectors() {
    return Vectors.cases("alloy");
  }

  @ParameterizedTest
  @MethodSource("vectors")
  void theKernelMatchesTheVectors(JsonNode vector) {
    int[] starts =
        vector.get("spacing").asText().equals("log")
            ? SpectralBlend.logBands(16, 5, 100 / 4000.0)
            : SpectralBlend.linearBands(16, 5);
    double[] bands =
        IntStream.range(0, 17)
            .mapToDouble(bin -> Arrays.stream(starts).filter(start -> start <= bin).count() - 1)
            .toArray();
    assertThat(bands).isEqualTo(Vectors.numbers(vector.get("bands")));
    SpectralBlend blend = new SpectralBlend(16);
    double[] mask = new double[17];
    double[] out = new double[112];
    for (int frame = 0; frame < 14; frame++) {
      for (int i = 0; i < 8; i++) {
        blend.first[8 + i] = vector.get("one").path(8 * frame + i).asDouble();
        blend.difference[8 + i] =
            vector.get("two").path(8 * frame + i).asDouble() - blend.first[8 + i];
      }
      JsonNode cells = vector.get("grid").get(row(frame));
      Arrays.setAll(mask, bin -> (mask[bin] + cells.get((int) bands[bin]).asDouble()) / 2);
      blend.blend(mask);
      System.arraycopy(blend.out, 0, out, 8 * frame, 8);
    }
    assertThat(Arrays.copyOfRange(out, 8, 108))
        .containsExactly(Vectors.numbers(vector.get("output")), within(1e-9));
  }

  @ParameterizedTest
  @MethodSource("vectors")
  void theModuleMatchesTheVectorsAsFarAsFloatsGo(JsonNode vector) {
    Harness harness =
        withSources(
            new Harness().sampleRate(8000), scaled(vector.get("one")), scaled(vector.get("two")));
    Shape<Grid> shape = Shape.grid(5, 1, 1, 2);
    List<Grid> rows = Stream.generate(shape::newFrame).limit(20).toList();
    for (int i = 0; i < rows.size(); i++) {
      rows.get(i).setRow(0, Vectors.grid(vector.get("grid"))[row(i + 1)]);
      rows.get(i).stamp(8L * i, 8, false);
    }
    harness.feed("cells", shape, rows);
    ModuleUnderTest alloy =
        harness.add(
            "alloy",
            "a: a, b: b, mask: cells, window: 16, smoothing: %s, low: 100, bands: %s"
                .formatted(0.001 / Math.log(2), vector.get("spacing")));
    assertThat(Sound.of(alloy.play(0.02)).stream().limit(100).map(x -> 4 * x).toArray())
        .containsExactly(Vectors.numbers(vector.get("output")), within(3e-7));
  }

  @Test
  void eachSourcePassesUnchangedUnderItsOwnMask() {
    assertThat(blend(ONE, TWO, NONE, "").errorAgainst(ONE.cut(0, 2))).isLessThan(-90);
    assertThat(blend(ONE, ONE, "rate: 20", "").errorAgainst(ONE.cut(0, 2))).isLessThan(-90);
    assertThat(blend(ONE, TWO, ALL, "smoothing: 0").errorAgainst(TWO.cut(0, 2))).isLessThan(-90);
    assertThat(
            blend(ONE, TWO, ALL, "smoothing: " + -512 / 48_000.0 / Math.log(0.9))
                .cut(1.07, 2)
                .errorAgainst(TWO.cut(1.07, 2)))
        .isLessThan(-90);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "bands: log, blur: 0.7, window: 256"})
  void aBlendAndItsOppositeSumToBothSources(String settings) {
    Sound one = blend(ONE, TWO, "rate: 20", settings);
    Sound other = blend(TWO, ONE, "rate: 20", settings);
    assertThat(one.errorAgainst(ONE.cut(0, 2))).isGreaterThan(-10);
    assertThat(
            Sound.of(96_000, i -> one.samples[i] + other.samples[i])
                .errorAgainst(Sound.of(96_000, i -> ONE.samples[i] + TWO.samples[i])))
        .isLessThan(-90);
  }

  /** The oracle filters each frame by convolving it with the mask's impulse response. */
  @Test
  void streamingEqualsAWholeFileVersion() {
    int size = 64;
    Harness harness = withSources(new Harness(), ONE, TWO);
    ModuleUnderTest mask = harness.add("cells", "elementary", "rate: 100");
    Sound streamed =
        Sound.of(
            harness.add("alloy", "a: a, b: b, mask: cells, window: 64, smoothing: 5ms").play(0.11));
    List<Grid> rows = mask.out().frames(Grid.class);
    DoubleUnaryOperator hann = n -> Math.pow(Math.sin(Math.PI * n / size), 2);
    double[] cells = new double[20];
    double[] sum = new double[4800 + 2 * size];
    for (int start = -32; start < 4800; start += 32) {
      Grid row = rows.get(Math.max(0, start) / 480);
      Arrays.setAll(
          cells, k -> cells[k] + (1 - Math.exp(-32 / 240.0)) * (row.get(k, 0) - cells[k]));
      double[] response =
          IntStream.range(0, size)
              .mapToDouble(
                  lag ->
                      IntStream.rangeClosed(0, size)
                          .mapToDouble(
                              bin ->
                                  cells[bin * 20 / (size + 1)]
                                      * Math.cos(Math.PI * bin * lag / size)
                                      / (bin % size == 0 ? 2 * size : size))
                          .sum())
              .toArray();
      for (int i = Math.max(0, -start); i < size; i++) {
        for (int j = Math.max(0, -start); j < size; j++) {
          double share = response[Math.abs(i - j)];
          sum[start + i] +=
              hann.applyAsDouble(i)
                  * hann.applyAsDouble(j)
                  * (ONE.samples[start + j] * ((i == j ? 1 : 0) - share)
                      + TWO.samples[start + j] * share);
        }
      }
    }
    assertThat(
            streamed.errorAgainst(
                Sound.of(
                    4800,
                    i ->
                        sum[i]
                            / (Math.pow(hann.applyAsDouble(i % 32), 2)
                                + Math.pow(hann.applyAsDouble(i % 32 + 32), 2)))))
        .isLessThan(-90);
  }

  @Test
  void aCellChoosesTheSourceOfItsBand() {
    IntFunction<Sound> tone =
        hertz -> Sound.of(120_000, i -> 0.3 * Math.sin(2 * Math.PI * hertz * i / 48_000));
    IntFunction<Sound> only =
        cell ->
            blend(
                    tone.apply(1800),
                    tone.apply(3000),
                    "rate: 0, start: "
                        + IntStream.range(0, 20).mapToObj(k -> k == cell ? 1 : 0).toList(),
                    "smoothing: 0")
                .cut(0.1, 1.9);
    Sound both =
        Sound.of(
                96_000,
                i ->
                    0.3
                        * (Math.sin(2 * Math.PI * 1800 * i / 48_000)
                            + Math.sin(2 * Math.PI * 3000 * i / 48_000)))
            .cut(0.1, 1.9);
    assertThat(only.apply(2).errorAgainst(both)).isLessThan(-70);
    assertThat(only.apply(1).level() - both.level()).isLessThan(-70);
  }

  @Test
  void twoGridsAreMixedAndASourceWithAnotherReaderIsLateByAWindow() {
    Harness harness = withSources(new Harness(), ONE, TWO);
    harness.add("level", "in: a");
    harness.add("none", "elementary", NONE);
    harness.add("all", "elementary", "width: 7, " + ALL);
    ModuleUnderTest alloy =
        harness.add("alloy", "a: a, b: b, mask: none, mask2: all, mix: 0.25, smoothing: 0");
    Sound expected =
        Sound.of(
            48_000, i -> (i < 1024 ? 0 : 0.75 * ONE.samples[i - 1024]) + 0.25 * TWO.samples[i]);
    assertThat(Sound.of(alloy.play(1)).errorAgainst(expected)).isLessThan(-90);
  }
}
