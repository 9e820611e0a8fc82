package cellophone.patch;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.Place;
import cellophone.testing.Piece;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GroupMistakesTest {
  private static final String WOOD =
      """
      groups:
        tree:
          takes: {in: grid, place: 1, pitch: 110Hz}
          modules:
            cut:   {type: crop, in: in, width: 8, x: "= 8 * (place - 1)"}
            bins:  {type: histogram, in: cut}
            tones: {type: partials, in: bins, fundamental: {from: pitch}}
            voice: {type: additive, in: tones, gain: -6dB}
          when: {from: bins, above: 0.9, send: /pitch 220}
      modules:
        cells: {type: voter}
        drift: {type: lfo}
        wood:  {type: tree, copies: 12, in: cells, place: "= n", pitch: "= 55 * n"}
        out:   {type: output, copies: 12, in: wood#}
      """;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          gain: -6dB        | gian: -6dB            | 8:42: unknown key 'gian'; did you mean 'gain'? (in wood1/voice: the group 'tree' is defined at test.yaml:2 and used at test.yaml:13)
          gain: -6dB        | gain: "= 3 * n"       | which comes to 27 (in wood9/voice: the group
          in: cut           | in: cutt              | 6:36: there is no module 'cutt'; did you mean 'cut'?
          (place - 1)       | (plase - 1)           | 5:56: there is no parameter 'plase'; did you mean 'place'?
          (place - 1)       | (place-1)             | a minus between names needs spaces
          {from: pitch}     | {from: "pich * 2"}    | there is no module or parameter 'pich'; did you mean 'pitch'?
          {from: pitch}     | {from: "bins.99 * 2"} | has no value '99'
          55 * n            | -55 * n               | 13:67: expected a number from 0.01 to 96000 Hz
          in: cells,        | in: drift,            | 13:39: 'in' takes grid, but 'drift' gives values
          in: cells,        | ``                    | 13:10: 'in' is missing; name a module that gives grid
          in: cells,        | in: wood,             | closes a loop
          place: "= n"      | plac: 1               | unknown key 'plac'; did you mean 'place'?
          place: "= n"      | place: {from: drift}  | 'place' shapes the group
          place: 1,         | place: 1, n: 2,       | a group cannot take 'n'
          place: 1,         | place: 1, cut: 2,     | 'cut' is also the name of one of the group's modules
          /pitch 220        | /voice/gian 220       | has no parameter 'gian'; did you mean 'gain'? (in wood1: the group 'tree'
          when: {           | out: vice #           | did you mean 'voice'?
          drift: {          | wood3: {              | the copy 'wood3' collides with the name that line 12 gives
          tree, copies: 12  | tree, copies: 1001    | expected a whole number from 1 to 1000
          tree, copies: 12  | tree, copies: 11      | there is no module 'wood12', since 'wood' has only 11 copies
          type: tree        | type: trea            | did you mean 'tree'?
          output, copies: 12| output                | 'wood#' needs the number of a copy
          {type: lfo}       | {type: lfo, rate: {from: wood.bins}} | 'wood.bins' is 12 copies, and only one fits here
          type: histogram   | type: tree            | this closes a loop of groups (tree holds tree)
          """)
  void aMistakeIsReportedOnce(String right, String wrong, String expected) {
    String refusal = Piece.refusal(WOOD.replace(right, wrong));
    assertThat(refusal).contains(expected);
    assertThat(refusal.lines().filter(line -> line.startsWith("test.yaml:")))
        .as(refusal)
        .hasSize(1);
  }

  /** Each level holds the next twice. */
  private static String doubling(int levels, String takes, String given, String last) {
    StringBuilder text = new StringBuilder("modules: {top: {type: g0}}\ngroups:\n");
    for (int i = 0; i < levels; i++) {
      text.append(
          "  g%d: {takes: {%s}, modules: {%s}}\n"
              .formatted(i, takes, given.replace("NEXT", "g" + (i + 1))));
    }
    return text + "  g%d: {takes: {%s}, modules: {end: %s}}\n".formatted(levels, takes, last);
  }

  @Test
  void whatWouldGrowWithoutBoundsIsRefusedBeforeAnyModuleIsDeclared() {
    String twice = "a: {type: NEXT}, b: {type: NEXT}";
    String unread = "{type: player, file: none.wav}";
    assertThat(Piece.refusal(doubling(30, "", twice, unread)))
        .contains("deeper than the limit of 16")
        .doesNotContain("no file");
    assertThat(Piece.refusal(doubling(15, "", twice, unread)))
        .contains("passes the limit of 1,000")
        .doesNotContain("no file");
    assertThat(Piece.refusal(doubling(5, "", "a: {type: NEXT, copies: 1000}", unread)))
        .contains("passes the limit of 1,000");
    assertThat(
            Piece.refusal(
                doubling(
                    15,
                    "x: 1",
                    "a: {type: NEXT, x: [x, x, x, x, x, x]}",
                    "{type: sensor, rest: x}")))
        .contains("limit of a million values");
    assertThat(
            Piece.refusal(
                doubling(
                    15,
                    "x: 1",
                    "a: {type: NEXT, x: '= x + x + x + x + x'}",
                    "{type: sensor, rest: x}")))
        .contains("limit");
    assertThat(Piece.refusal(doubling(1, "x: y, y: x", "a: {type: NEXT}", "{type: lfo}")))
        .contains("depends on itself");
  }

  @Test
  void aThousandModulesFitHoweverTheyAreMade() {
    String text =
        "groups: {pair: {modules: {a: {type: lfo}, b: {type: lfo}}}}\nmodules: {p: {type: pair, copies: 500}%s}";
    assertThat(Piece.patch(text.formatted("")).modules()).containsKey("p500/b");
    assertThat(Piece.refusal(text.formatted(", more: {type: lfo}")))
        .contains("limit of 1,000 modules");
  }

  @Test
  void aDamagedPatchPlaysOrIsRefusedClearly() {
    List<String> words = List.of(WOOD.split("(?<=[ ,{}:\\n])|(?=[,{}:\\n])", -1));
    List<String> spare =
        List.of(
            "n",
            "wood",
            "wood#",
            "in",
            "pitch",
            "[pitch, n]",
            "{from: n}",
            "{from: in}",
            "group",
            "voices",
            "copies",
            "copy-of",
            "out",
            "modules",
            "[]",
            "{}",
            "",
            "'= n'",
            "tree",
            "server",
            "formula");
    Catalog catalog = Catalog.load();
    Random random = new Random(16);
    for (int round = 0; round < 300; round++) {
      List<String> damaged = new ArrayList<>(words);
      for (int left = 1 + random.nextInt(2); left > 0; ) {
        int at = random.nextInt(damaged.size());
        if (damaged.get(at).matches("[\\w#-]+")) {
          damaged.set(at, spare.get(random.nextInt(spare.size())));
          left--;
        }
      }
      String text = String.join("", damaged).replace("12", "2");
      try {
        Patch patch =
            new PatchReader(catalog).read(text, Place.of("p.yaml", Piece.ROOT), List.of());
        assertThat(
                new PatchReader(catalog)
                    .read(
                        PatchPrinter.print(patch), Place.of("printed.yaml", Piece.ROOT), List.of())
                    .modules()
                    .keySet())
            .isEqualTo(patch.modules().keySet());
      } catch (BadPatch e) {
        assertThat(e.getMessage())
            .as(text)
            .startsWith("p.yaml:")
            .doesNotContain("Exception", "its source");
      } catch (RuntimeException e) {
        throw new AssertionError(text, e);
      }
    }
  }
}
