package cellophone.patch;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.Place;
import cellophone.api.Range;
import cellophone.api.TextFiles;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.engine.Engine;
import cellophone.engine.MemoryBudget;
import cellophone.testing.Configs;
import cellophone.testing.Damage;
import cellophone.testing.Piece;
import cellophone.testing.Probe;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class PatchReaderTest {
  private static final String CELLS = "modules:\n  cells: {type: hodgepodge}\n";

  private static Object value(Patch patch, String module, String parameter) {
    return ((Parameter.Settable) patch.module(module).parameter(parameter).orElseThrow())
        .writtenValue();
  }

  @ParameterizedTest
  @CsvSource({
    "frequency, 1e-3, 0.001",
    "frequency, A4, 440",
    "frequency, 0.2 kHz, 200",
    "frequency, 3/2, 1.5",
    "rate, 010, 10",
    "rate, 120bpm, 2",
    "phase, 25%, 0.25"
  })
  void numbersTakeTheirUnits(String key, String written, double value) {
    assertThat(
            value(
                Piece.patch("modules: {wave: {type: lfo, %s: %s}}".formatted(key, written)),
                "wave",
                key))
        .isEqualTo(value);
  }

  @Test
  void valuesKeepTheirTextUntilAParameterTypesThem() {
    Probe words =
        new Probe(
            "words",
            setup -> {
              Stream.of("open", "close", "rule", "ratio")
                  .forEach(key -> setup.fixed(key, Types.text("text"), ""));
              setup.number("y", Range.ANY, Unit.NONE, 0, "");
              setup.live("enabled", Types.SWITCH, false, "");
              return tick -> {};
            });
    Patch patch =
        Piece.patch(
            """
        modules:
          no:
            type: words
            open: 10:30
            close: 09:30
            rule: 23/3
            ratio: 3:2
          off: {type: words, y: 12, enabled: on}
        """,
            words);
    assertThat(Stream.of("open", "close", "rule", "ratio").map(key -> value(patch, "no", key)))
        .containsExactly("10:30", "09:30", "23/3", "3:2");
    assertThat(List.of(value(patch, "off", "y"), value(patch, "off", "enabled")))
        .containsExactly(12.0, true);
  }

  @Test
  void namesIgnoreCaseAndAnchorsMerge() {
    Patch patch =
        Piece.patch(
            """
        Modules:
          Slow_Wave: &slow {Type: LFO, frequency: 2, rate: 5}
          other: {<<: *slow, rate: 7}
          smooth: {type: envelope, in: slow-wave.RAW}
        """);
    assertThat(List.of(value(patch, "other", "frequency"), value(patch, "other", "rate")))
        .containsExactly(2.0, 7.0);
    assertThat(patch.module("smooth").inputs().get(0).sources())
        .containsExactly(new PortRef("slow-wave", "raw"));
  }

  @Test
  void allMistakesComeAtOnceEachWithItsPlaceAndLine() {
    assertThat(
            Piece.refusal(
                """
        modules:
          cells: {type: hodgepodge, rat: 30}
          bins: {type: histgram, in: cells}
          voice: {type: additive, in: cells}
          out: {type: output, in: vioce}
        """))
        .isEqualTo(
            """
            test.yaml:2:29: unknown key 'rat'; did you mean 'rate'?
                  cells: {type: hodgepodge, rat: 30}
                                            ^
            test.yaml:3:16: unknown module type 'histgram'; did you mean 'histogram'?
                  bins: {type: histgram, in: cells}
                               ^
            test.yaml:4:31: 'in' takes partials, but 'cells' gives grid; between them, put chaosynth
                  voice: {type: additive, in: cells}
                                              ^
            test.yaml:5:27: there is no module 'vioce'; did you mean 'voice'?
                  out: {type: output, in: vioce}
                                          ^""");
  }

  static Stream<Arguments> mistakes() {
    return Stream.of(
        Arguments.of(CELLS + "server:\n  gain: 0,5", ":4:9:", "decimal point"),
        Arguments.of(CELLS + "server: {gain: 0,5}", ":3:18:", "decimal point"),
        Arguments.of(CELLS + "server: {gain: .nan}", ":3:16:", "expected a number"),
        Arguments.of(
            CELLS + "  other: {type: lfo}\n  Cells: {type: lfo}", ":4:3:", "also on line 2"),
        Arguments.of(CELLS + "  other:\n\ttype: lfo", ":4:1:", "tab; use spaces"),
        Arguments.of(
            CELLS + "  a: {type: envelope, in: b}\n  b: {type: envelope, in: a}",
            ":4:27:",
            "a reads b reads a"),
        Arguments.of(CELLS + "  a: {type: envelope}", ":3:6:", "'in' is missing"),
        Arguments.of(CELLS + "  a: {type: lfo, rate: {from: cells}}", ":3:31:", "only values"),
        Arguments.of(CELLS + "  a: {type: lfo, rate: 5dB}", ":3:24:", "from 0 to 1000 /s"),
        Arguments.of(
            CELLS + "  a: {type: hodgepodge, width: {from: cells}}", ":3:32:", "cannot follow"),
        Arguments.of(CELLS + "  a: {type: lfo", ":3:16:", "bracket that opens on line 3"),
        Arguments.of(CELLS + "cellophone: 2", ":3:13:", "needs a newer Cellophone"),
        Arguments.of(
            CELLS + "streams: [{from: cells, to: nowhere}]", ":3:29:", "a host and a port"),
        Arguments.of("", "test.yaml", "a patch, with 'modules:'"),
        Arguments.of(CELLS + "audio: {channels: 65}", ":3:19:", "1 to 64"),
        Arguments.of(CELLS + "  a: {type: hodgepodge, states: 4097}", ":3:33:", "3 to 4096"),
        Arguments.of(
            CELLS + "  a: {type: hodgepodge, width: 8001, height: 8000}", ":3:32:", "64 million"),
        Arguments.of(
            CELLS + "  a: {type: lfo}\n  b: {type: partials, in: a, bins: 0..65536}",
            ":4:36:",
            "65536"),
        Arguments.of(CELLS + "seed: " + "[".repeat(60) + "]".repeat(60), ":3:", "50 levels"),
        Arguments.of(CELLS + "seed: " + "[".repeat(9000), "test.yaml", "50 levels"),
        Arguments.of(CELLS + "a: &a [*a]", ":3:", "50 levels"),
        Arguments.of(
            IntStream.range(1, 30)
                .mapToObj(i -> "a%d: &a%d [*a%d, *a%d]\n".formatted(i, i, i - 1, i - 1))
                .collect(joining("", "a0: &a0 [1]\n", "")),
            "test.yaml",
            "1 MB"),
        Arguments.of(
            IntStream.range(0, 1000)
                .mapToObj(i -> "  m" + i + ": {type: lfo}\n")
                .collect(joining("", CELLS, "")),
            ":2:3:",
            "1,000 modules"));
  }

  @ParameterizedTest(name = "{2}")
  @MethodSource("mistakes")
  void aMistakeIsNamed(String patch, String place, String why) {
    assertThat(Piece.refusal(patch)).contains(place, why);
  }

  @Test
  void aFileReadsTheSameHoweverItWasSaved(@TempDir Path folder) throws Exception {
    String text = Files.readString(Configs.FIRST).replace("weather", "météo");
    String clean = PatchPrinter.print(Piece.patch(text));
    for (byte[] saved :
        List.of(
            ("\uFEFF" + text.replace("\n", " \r\n")).getBytes(UTF_8),
            text.getBytes(UTF_16),
            text.getBytes(UTF_16LE),
            text.getBytes(ISO_8859_1),
            ("---\n" + text.replace(": ", ":\t").replace('\n', '\r')).getBytes(UTF_8),
            text.replace("\n  ", "\n\u00a0\u00a0").getBytes(UTF_8))) {
      assertThat(PatchPrinter.print(Configs.read(Files.write(folder.resolve("saved.yaml"), saved))))
          .isEqualTo(clean);
    }
  }

  @Test
  void damagedPatchesPlayOrGetClearRefusals() throws IOException {
    Random random = new Random(6);
    PatchReader reader = new PatchReader(Catalog.load());
    List<byte[]> whole = new ArrayList<>();
    for (Path file : Configs.all()) {
      whole.add(Files.readString(file).replaceAll("#.*", "").getBytes(UTF_8));
    }
    int played = 0;
    for (int round = 0; round < 6000; round++) {
      String text =
          TextFiles.decode(
              Damage.of(
                  whole.get(round % whole.size()),
                  random,
                  ": ",
                  "{",
                  "[]",
                  "{}",
                  "&a ",
                  "*a",
                  "!!x ",
                  "\t",
                  "\n",
                  "-1",
                  "0",
                  "1e99",
                  "\"",
                  "<<: ",
                  "? ",
                  ".",
                  "%",
                  "|"));
      try {
        Patch patch = reader.read(text, Place.of("test.yaml", Configs.FOLDER), List.of());
        MemoryBudget.PLAIN.check(patch, null);
        try (Engine engine = new Engine(patch, Engine.Options.offline(1))) {
          engine.next();
          assertThat(engine.health().faults()).as(text).isEmpty();
          played++;
        }
      } catch (BadPatch e) {
        assertThat(e.mistakes())
            .as(text)
            .isNotEmpty()
            .allSatisfy(
                mistake ->
                    assertThat(mistake.toString())
                        .as(text)
                        .startsWith("test.yaml")
                        .doesNotContain("Exception", "java."));
      }
    }
    assertThat(played).isBetween(100, 3000);
  }
}
