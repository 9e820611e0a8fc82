package cellophone.control;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Grid;
import cellophone.api.Literal;
import cellophone.api.Place;
import cellophone.api.Values;
import cellophone.engine.Engine;
import cellophone.engine.Snapshot;
import cellophone.patch.AddressPattern;
import cellophone.patch.BadPatch;
import cellophone.patch.Catalog;
import cellophone.patch.Mistake;
import cellophone.patch.Patch;
import cellophone.patch.PatchPrinter;
import cellophone.patch.PatchReader;
import cellophone.patch.PatchSource;
import cellophone.patch.Scene;
import cellophone.testing.Piece;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ScenePatternTest {
  /** A saw that stands still gives its phase as its value. */
  private static final String SAW = "{type: lfo, waveform: saw, frequency: 0}";

  private static final String MODULES =
      """
      groups:
        tree: {modules: {saw: SAW}}
      modules:
        a: SAW
        ab: SAW
        wood: {type: tree, copies: 2}
        cells: {type: cyclic, width: 8, height: 8}
        tone: {type: oscillator}
        out: {type: output, in: tone}
      """
          .replace("SAW", SAW);

  private static String patch(String entries) {
    return MODULES + "scenes:\n  s: {" + entries + "}\n";
  }

  private static List<Double> phases(Piece piece, String... ports) {
    List<List<Values>> frames =
        Stream.of(ports).map(port -> piece.watch(port, Values.class)).toList();
    piece.play(0.2);
    return frames.stream()
        .map(each -> Math.round(100 * each.get(each.size() - 1).array()[0]) / 100.0)
        .toList();
  }

  private static String phases(Piece piece) {
    return phases(piece, "a", "ab", "wood1.saw", "wood2.saw").toString().replace(",", "");
  }

  private static void reload(Piece piece, String text) throws BadPatch {
    PatchSource playing = piece.engine.patch().source();
    piece
        .controller
        .reloader()
        .reload(new PatchSource(text, playing.origin(), List.of(), List.of()));
    piece.settle();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      //phase: 0.5                                   | [0.5 0.5 0.5 0.5]
      /*/phase: 0.5                                  | [0.5 0.5 0.0 0.0]
      /Wood*/saw/phase: 0.5                          | [0.0 0.0 0.5 0.5]
      /wood/*/phase: "= n / 4"                       | [0.0 0.0 0.25 0.5]
      "/{a,wood2/saw}/phase": 0.5                    | [0.5 0.0 0.0 0.5]
      //phase: 0.5, "/a?/phase": 0.25, /a/phase: 0.75  | [0.75 0.25 0.5 0.5]
      //phase: 0.5, /wood/saw/phase: 0.25            | [0.5 0.5 0.25 0.25]
      /a/phase: 0.5, /wood//phase: {from: a}         | [0.5 0.0 0.5 0.5]
      """)
  void aPatternSetsItsMatchesAlsoWhenItIsPrinted(String entries, String expected) {
    Patch patch = Piece.patch(patch(entries));
    assertThat(patch.warnings()).isEmpty();
    String printed = PatchPrinter.print(patch);
    assertThat(printed.substring(printed.indexOf("scenes:"))).doesNotContain("*", "//", "?");
    for (Patch each : List.of(patch, Piece.patch(printed))) {
      try (Piece piece = new Piece(each, Engine.Options.offline(1))) {
        assertThat(phases(piece.send("/server/scene", "s").settle())).isEqualTo(expected);
      }
    }
  }

  @Test
  void aPatternReachesWhatTheSameMessageWould() throws BadMessage {
    String[] parts = {
      "/a",
      "/",
      "/*",
      "*",
      "?",
      "/wood",
      "[1-2]",
      "/saw",
      "/server",
      "/phase",
      "/gain",
      "{/a,b}",
      "{/tone/gain,e}",
      "[!/]",
      "/ph*"
    };
    Patch patch = Piece.patch(MODULES);
    AddressSpace addresses = new AddressSpace(patch);
    Random random = new Random(1);
    int matching = 0;
    for (int i = 0; i < 2000; i++) {
      String pattern =
          random
              .ints(1 + random.nextInt(4), 0, parts.length)
              .mapToObj(part -> parts[part])
              .collect(joining());
      if (AddressPattern.isPattern(pattern)) {
        List<String> sent =
            addresses.find(pattern).stream().map(AddressSpace.ParameterAddress::key).toList();
        Scene scene = new Scene("s", Map.of(pattern, new Literal.Text("1", Place.MESSAGE)));
        assertThat(scene.expanded(patch).values().keySet())
            .as(pattern)
            .containsExactlyElementsOf(sent);
        matching += sent.isEmpty() ? 0 : 1;
      }
    }
    assertThat(matching).isGreaterThan(30);
  }

  @Test
  void matchesMorphAndShapesChangeAndTheMasterIsLeftAlone() {
    try (Piece piece = Piece.of(patch("//phase: 0.8, //width: 12, //gain: -20dB"))) {
      piece.send("/server/scene", "s", 4).play(1.9);
      assertThat(phases(piece, "a", "wood2.saw"))
          .allSatisfy(phase -> assertThat(phase).isCloseTo(0.4, within(0.04)));
      assertThat(Piece.source(piece.engine.patch(), "cells"))
          .extracting(piece.engine.patch()::shape)
          .extracting(shape -> shape.width())
          .isEqualTo(12);
      // The oscillator and the output each take 20 dB.
      assertThat(piece.last(2.5, 0.1).peak()).isCloseTo(0.01, within(0.003));
    }
  }

  @Test
  void aReloadAddsMatchesAndAStoredSceneGoesOnHidingThePattern() throws BadPatch {
    String scenes = "scenes: {s: {//phase: 0.5}, t: {//phase: 0.25}}\n";
    try (Piece piece = Piece.of(MODULES + scenes)) {
      piece.send("/a/phase", 0.75f).play(0.2).send("/server/store", "t");
      reload(piece, MODULES.replace("copies: 2", "copies: 3") + scenes);
      assertThat(phases(piece.send("/server/scene", "s"), "a", "wood3.saw"))
          .containsExactly(0.5, 0.5);
      assertThat(phases(piece.send("/server/scene", "t"), "a", "wood3.saw"))
          .containsExactly(0.75, 0.5);
    }
  }

  @Test
  void aModuleThatWasLeftOutGetsItsMatchWhenItIsBack(@TempDir Path folder) throws Exception {
    String text =
        """
        modules:
          cells: {type: cyclic, rate: 10}
          table: {type: sequence, file: a.csv}
        scenes: {s: {//rate: 0, /table*/speed: 2}}
        """;
    Patch patch =
        new PatchReader(Catalog.load()).lenient().read(text, Place.of("a.yaml", folder), List.of());
    assertThat(patch.omissions().others()).isEmpty();
    try (Piece piece = new Piece(patch, Engine.Options.offline(1))) {
      piece.send("/server/scene", "s").send("/cells/rate", 20).play(0.1);
      Files.writeString(folder.resolve("a.csv"), "0.5\n0.25\n");
      Snapshot saved = piece.snapshot();
      piece.controller.reloader().retryOmissions(fuller -> saved);
      piece.settle();
      List<Values> rows = piece.watch("table", Values.class);
      List<Grid> grids = piece.watch("cells", Grid.class);
      piece.play(1);
      assertThat(rows).isEmpty();
      assertThat(grids).hasSizeBetween(19, 21);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      /forest*/phase: 0.5        | no address matches the pattern '/forest*/phase'
      "/{a,ab/phase": 0.5        | the { of this pattern is never closed
      //frequency: 5kHz          | '//frequency' matches /a/frequency: expected
      //phase: {from: nothing}   | '//phase' matches /a/phase: there is no module 'nothing'
      /cells/pa*: 1              | matches /cells/paint: a scene holds values
      """)
  void aMistakeIsNamedOnce(String entries, String why) {
    assertThat(Piece.refusal(patch(entries))).containsOnlyOnce("test.yaml:").contains(why);
  }

  @Test
  void anOverriddenMatchNeedNotFitAndAnOverriddenEntryGetsAWarning() {
    assertThat(
            Piece.patch(patch("//frequency: 5kHz, /a*/frequency: 1, /wood/saw/frequency: 1"))
                .warnings())
        .isEmpty();
    assertThat(Piece.patch(patch("/a/phase: 0.1, //phase: 0.5")).warnings())
        .map(Mistake::why)
        .singleElement()
        .asString()
        .contains("never counts, since '//phase' overrides it");
  }

  @Test
  void aBrokenModuleIsNotAlsoAPatternWithoutMatches() {
    assertThat(Piece.refusal("modules: {a: {type: lfoo}}\nscenes: {s: {//phase: 0}}"))
        .containsOnlyOnce("test.yaml:");
  }

  @Test
  void tooManyPatternsOrMatchesAreRefused() {
    assertThat(
            Piece.refusal(
                patch(
                    IntStream.range(0, 1100)
                        .mapToObj(i -> "\"/{a,x" + i + "}/phase\": 0")
                        .collect(joining(", ")))))
        .containsOnlyOnce("limit of 1,000 different patterns");
    assertThat(
            Piece.refusal(
                "modules: {a: {type: lfo, copies: 1000}}\nscenes:\n  s: {"
                    + IntStream.range(0, 260)
                        .mapToObj(i -> "\"/{a,x" + i + "}/phase\": 0")
                        .collect(joining(", ", "", "}"))))
        .containsOnlyOnce("limit of 250,000 matches");
    assertThat(
            Piece.refusal(
                "modules: {a: {type: lfo, copies: 1000}}\nscenes:\n  s: {"
                    + IntStream.range(0, 100)
                        .mapToObj(i -> "\"/{a1/,%s%d}phase\": 0".formatted("x".repeat(480), i))
                        .collect(joining(", ", "", "}"))))
        .containsOnlyOnce("too many and too long");
  }
}
