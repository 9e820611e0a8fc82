package cellophone.patch;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cellophone.api.Literal;
import cellophone.api.Place;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.testing.Piece;
import cellophone.testing.Probe;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SceneTableTest {
  @Test
  void scenesThatOnlyChangeFollowersAreNotTriedOneByOne() {
    Patch patch =
        Piece.patch(
            IntStream.range(0, 100)
                .mapToObj(
                    i ->
                        "  s%d: {/b/phase: {from: a}, /a/frequency: {from: 'b + %d'}}\n"
                            .formatted(i, i))
                .collect(
                    joining(
                        "",
                        "modules: {a: {type: lfo}, b: {type: lfo}, cells: {type: life}}\nscenes:\n",
                        "  wide: {/cells/width: 90, /b/phase: {from: a}}\n")));
    assertThat(SceneEdits.toTryAlone(patch))
        .singleElement()
        .satisfies(
            edits ->
                assertThat(edits)
                    .extracting(PatchSource.Edit::address)
                    .containsExactly("/cells/width", "/b/phase"));
  }

  @Test
  void tryingASceneDoesNotReadAllTheOthersAgain() {
    AtomicInteger reads = new AtomicInteger();
    Type<Integer> counted =
        Types.of("anything", Map.of(), literal -> reads.incrementAndGet(), value -> value);
    Probe probe =
        new Probe(
            "probe",
            setup -> {
              setup.live("word", counted, 0, "");
              return tick -> {};
            });
    Piece.patch(
        IntStream.range(0, 100)
            .mapToObj(i -> "  s" + i + ": {/p/word: x, /b/phase: {from: a}}\n")
            .collect(
                joining(
                    "",
                    "modules: {p: {type: probe}, a: {type: lfo}, b: {type: lfo}}\nscenes:\n",
                    "")),
        probe);
    assertThat(reads).hasValue(100);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      /wave/phase: {from: bins.7} | has no value '7'
      /p/index: 7                 | 0 to 3
      """)
  void aShapeThatBreaksAnotherSceneIsAMistake(String entry, String why) {
    String patch =
        """
        modules:
          cells: {type: cyclic, states: 8}
          bins: {type: histogram, in: cells}
          wave: {type: lfo}
          p: {type: probe}
        scenes:
          other: {%s}
          small: {/cells/states: %d, /p/size: %2$d}
        """;
    Probe probe =
        new Probe(
            "probe",
            setup -> {
              int size = setup.fixed("size", Types.whole(1, 8), 8, "");
              setup.live("index", Types.whole(0, size - 1), 0, "");
              return tick -> {};
            });
    assertThat(Piece.patch(patch.formatted(entry, 8), probe).automation().scenes())
        .containsOnlyKeys("other", "small");
    assertThatThrownBy(
            () ->
                new PatchReader(Catalog.load().with(probe))
                    .read(patch.formatted(entry, 4), Place.of("p.yaml", Path.of("")), List.of()))
        .isInstanceOf(BadPatch.class)
        .hasMessageContainingAll("p.yaml:7:", why);
  }

  @Test
  void anEditedPatchStillPrintsItsScenes() throws BadPatch {
    String patch = "modules: {cells: {type: life, width: %d}}\nscenes: {slow: {/cells/rate: 1}}";
    Patch edited =
        Piece.patch(patch.formatted(10))
            .edit("cells", "width", new Literal.Text("20", Place.MESSAGE));
    assertThat(PatchPrinter.print(edited))
        .isEqualTo(PatchPrinter.print(Piece.patch(patch.formatted(20))))
        .contains("slow");
  }
}
