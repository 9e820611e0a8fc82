package cellophone.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Grid;
import cellophone.api.Literal;
import cellophone.api.Place;
import cellophone.api.Values;
import cellophone.control.Controller;
import cellophone.patch.BadPatch;
import cellophone.patch.Patch;
import cellophone.testing.Configs;
import cellophone.testing.Piece;
import cellophone.testing.Probe;
import cellophone.testing.Sound;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class RebuildTest {
  private static final String CELLS =
      "  cells: {type: hodgepodge, width: 20, height: 20}\n  bins: {type: histogram, in: cells}\n";

  private static Patch edited(Piece piece, String module, String key, String value)
      throws BadPatch {
    return piece.engine.patch().edit(module, key, new Literal.Text(value, Place.MESSAGE));
  }

  @Test
  void unchangedModulesPlayOnBitForBit() {
    try (Piece piece = Piece.of(EngineTest.TONE + CELLS)) {
      List<Grid> grids = piece.watch("cells", Grid.class);
      List<Values> bins = piece.watch("bins", Values.class);
      piece.play(0.1).send("/cells/width", 30).send("/cells/states", 50).settle();
      assertThat(grids.get(grids.size() - 1).width()).isEqualTo(30);
      assertThat(bins.get(bins.size() - 1).size()).isEqualTo(50);
      assertThat(
              piece.sound().firstDifference(Piece.sound(EngineTest.TONE, piece.sound().seconds())))
          .isNegative();
    }
  }

  @Test
  void aRebuiltSynthIsCrossfaded() throws BadPatch {
    try (Piece piece = Piece.of(EngineTest.TONE)) {
      piece.play(0.2).swap(edited(piece, "voice", "channels", "2"), 20_000).play(0.2);
      assertThat(piece.sound(0).click()).isLessThan(-60);
      assertThat(piece.sound(1).click()).isLessThan(-60);
      assertThat(piece.sound(0).cut(0.6, 0.7).amplitude(220)).isCloseTo(0.5, within(0.001));
      assertThat(piece.sound(1).cut(0.6, 0.7).peak()).isZero();
    }
  }

  @Test
  void valuesSetByCommandsSurviveARebuild() {
    try (Piece piece = Piece.of("modules: {m: {type: mirror}}", Probe.MIRROR)) {
      piece.send("/m/pitch", 12).send("/m/lit", "on").play(0.2).at(96_000, "/m/count", 5);
      assertThat(piece.send("/m/size", 3).settle().newest("m")).containsExactly(12, 0, 1);
      assertThat(piece.play(2).newest("m")).containsExactly(12, 5, 1);
    }
  }

  @Test
  void aShapeThatCannotWorkIsRefusedAndNothingChanges() {
    try (Piece piece =
        Piece.of("modules:\n" + CELLS + "  tones: {type: partials, in: bins, bins: [900]}")) {
      assertThat(piece.refuses("/cells/states", 100)).contains("no bin 900");
      assertThat(piece.refuses("/cells/width", 20_000_000)).contains("64 million");
      assertThat(piece.settle().ask("/cells/states")).isEqualTo(1000);
    }
  }

  @Property(tries = 12, seed = "2")
  void anyRunOfRebuildsKeepsThePieceWholeAndRepeatable(@ForAll long seed) throws BadPatch {
    String[][] edits = {
      {"cells", "width", "9", "33"},
      {"cells", "states", "300", "1000"},
      {"top", "count", "3", "12"},
      {"voice", "channels", "1", "2"},
      {"out", "channels", "1", "2"},
      {"tones", "in", "top", "soft"},
      {"cells", "rate", "1000", "3"}
    };
    List<Sound> sounds = new ArrayList<>();
    for (int threads = 1; threads <= 2; threads++) {
      Random random = new Random(seed);
      try (Piece piece = new Piece(Configs.read(Configs.FIRST), Engine.Options.offline(threads))) {
        for (int i = 0; i < 8; i++) {
          String[] edit = edits[random.nextInt(edits.length)];
          piece.swap(edited(piece, edit[0], edit[1], edit[2 + random.nextInt(2)]), Controller.NOW);
        }
        assertThat(piece.engine.health().faults()).isEmpty();
        sounds.add(piece.sound());
      }
    }
    assertThat(sounds.get(0).firstDifference(sounds.get(1))).isNegative();
  }
}
