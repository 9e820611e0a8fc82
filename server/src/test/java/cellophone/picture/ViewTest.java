package cellophone.picture;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Notes;
import cellophone.api.Values;
import cellophone.colour.Palette;
import cellophone.control.AddressSpace;
import cellophone.render.WallRecorder;
import cellophone.testing.Piece;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a view draws, and what a wall's address means. */
class ViewTest {
  private static final String BLANK =
      """
      modules:
        cells: {type: life, width: 16, height: 8, start: blank, rate: %s}
        wall: {type: view, in: cells, %s}
      """;

  /** The pictures of 160 x 80 pixels that a piece gives as it plays, ten a second. */
  private static List<int[]> film(Piece piece, String view) {
    List<int[]> pictures = new ArrayList<>();
    WallRecorder recorder =
        new WallRecorder(
            piece.engine,
            new WallRecorder.Settings(view, 160, 80, 10),
            100L * Piece.RATE,
            pixels -> pictures.add(pixels.clone()));
    piece.beforeBlock =
        () -> {
          try {
            recorder.afterBlock();
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        };
    return pictures;
  }

  /** The pixel in the middle of a cell. */
  private static int at(int[] picture, int x, int y) {
    return picture[(10 * y + 5) * 160 + 10 * x + 5];
  }

  private static double[] blues(List<int[]> pictures, int x, int y) {
    return pictures.stream().mapToDouble(each -> at(each, x, y) & 0xFF).toArray();
  }

  private static void paintBlinker(Piece piece) {
    IntStream.of(3, 4, 5).forEach(x -> piece.at(0, "/cells/paint", x, 4, 1));
  }

  @Test
  void aGenerationComesInOverItsSpanAndLeavesATrail() {
    try (Piece piece = Piece.of(BLANK.formatted(1, "colours: grey, edges: cells"))) {
      List<int[]> pictures = film(piece, "wall");
      paintBlinker(piece);
      piece.at(2 * Piece.RATE, "/wall/blend", "off").at(2 * Piece.RATE, "/wall/trails", 2);
      piece.play(3.1);
      double[] born = blues(pictures, 4, 3);
      for (int n = 0; n < 10; n++) {
        double part = (n + 0.5) / 10;
        assertThat(born[n]).isZero();
        assertThat(born[10 + n]).isCloseTo(255 * part, within(1.0));
        assertThat(born[20 + n]).isCloseTo(0.6 * 255 * Math.exp(-4 * part / 2), within(1.0));
      }
    }
  }

  @Test
  void aLoneCellHasARoundAndSharpOutline() {
    try (Piece piece = Piece.of(BLANK.formatted(0, "colours: grey"))) {
      List<int[]> pictures = film(piece, "wall");
      piece.at(0, "/cells/paint", 8, 4, 1).play(0.5);
      int[] picture = pictures.get(3);
      for (int i = 0; i < picture.length; i++) {
        int row = i / 160;
        double distance = Math.hypot(i % 160 + 0.5 - 85, row + 0.5 - 45);
        if (Math.abs(distance - 5.1) > 1.5) {
          assertThat(picture[i]).as("at %s", distance).isEqualTo(distance < 5.1 ? 0xFFFFFF : 0);
        }
      }
    }
  }

  /** Under this rule a band grows by a cell on each side. */
  @Test
  void anOutlineStaysSharpAsItMovesOverTheSpan() {
    try (Piece piece = Piece.of(BLANK.formatted("1, rule: B3/S012345678", "colours: grey"))) {
      List<int[]> pictures = film(piece, "wall");
      IntStream.range(0, 5 * 8).forEach(i -> piece.at(0, "/cells/paint", 5 + i / 8, i % 8, 1));
      piece.play(2.1);
      double[] widths = new double[11];
      for (int n = 0; n < widths.length; n++) {
        int[] row = Arrays.copyOfRange(pictures.get(9 + n), 40 * 160, 41 * 160);
        assertThat(IntStream.of(row).filter(rgb -> rgb != 0 && rgb != 0xFFFFFF))
            .hasSizeLessThanOrEqualTo(8);
        widths[n] = IntStream.of(row).map(rgb -> rgb & 0xFF).sum() / 255.0;
      }
      assertThat(widths).isSorted().doesNotHaveDuplicates();
      assertThat(widths[10] - widths[0]).isCloseTo(20, within(1.0));
    }
  }

  @Test
  void anAreaThatChangesAsAWholeDissolves() {
    try (Piece piece = Piece.of(BLANK.formatted("1, revive: off", "colours: paper"))) {
      List<int[]> pictures = film(piece, "wall");
      piece.at(0, "/cells/paint", 8, 4, 1, 12).play(2.1);
      double[] blues = blues(pictures, 4, 3);
      for (int n = 10; n < 20; n++) {
        assertThat(blues[n] - blues[n - 1]).isBetween(0.0, 60.0);
      }
      assertThat(blues[19]).isGreaterThan(240);
    }
  }

  @Test
  void newColoursFadeInAndBrightnessScalesThem() {
    try (Piece piece = Piece.of(BLANK.formatted(0, "colours: ['#000064', '#fff']"))) {
      List<int[]> pictures = film(piece, "wall");
      piece.at(Piece.RATE, "/wall/colours", "0000c8", "#fff");
      piece.at(3 * Piece.RATE, "/wall/brightness", 0.25f).play(4);
      double[] blues = blues(pictures, 0, 0);
      assertThat(new double[] {blues[5], blues[14], blues[25], blues[35]})
          .containsExactly(new double[] {100, 145, 200, 50}, within(2.0));
      assertThat(piece.refuses("/wall/colours", "icy")).contains("did you mean 'ice'?");
    }
  }

  @Test
  void neighbouringCropsJoinToTheWholePicture() {
    String yaml =
        "modules: {cells: {type: voter, width: 32, height: 8, rate: 3}, wall: {type: view, in: cells, trails: 1s}}";
    List<int[]> parts = new ArrayList<>();
    for (int x : new int[] {0, 8, 16}) {
      try (Piece piece = Piece.of(yaml)) {
        List<int[]> pictures = film(piece, "wall?crop=%d,0,16,8".formatted(x));
        piece.play(1);
        parts.add(pictures.get(8));
      }
    }
    for (int i = 0; i < 160 * 80; i++) {
      int side = i % 160 < 80 ? parts.get(0)[i + 80] : parts.get(2)[i - 80];
      assertThat(Videos.distance(parts.get(1)[i], side)).isLessThanOrEqualTo(1);
    }
  }

  @ParameterizedTest
  @CsvSource({"sweep, in", "camus, life"})
  void aCellIsMarkedFromItsFirstNoteToItsLast(String type, String input) {
    try (Piece piece =
        Piece.of(
            BLANK.formatted(0, "marks: tune")
                + "  tune: {type: %s, %s: cells, running: off}".formatted(type, input))) {
      List<Values> looks = piece.watch("wall.look", Values.class);
      List<Notes> notes = piece.watch("tune", Notes.class);
      piece.at(0, "/cells/paint", 2, 5, 1).at(4800, "/tune/running", "on").play(1.4);
      List<Values> marked = looks.stream().filter(look -> look.get(Look.MARKS + 2) == 1).toList();
      assertThat(marked.get(0).time()).isEqualTo(notes.get(0).time());
      Values fading = looks.get(looks.indexOf(marked.get(marked.size() - 1)) + 1);
      assertThat(fading.time() - notes.get(notes.size() - 1).time()).isBetween(1L, 800L);
      assertThat(marked.get(0).get(Look.MARKS)).isEqualTo(2.5 / 16);
      assertThat(marked.get(0).get(Look.MARKS + 1)).isEqualTo(5.5 / 8);
      assertThat(looks.get(looks.size() - 1).get(Look.MARKS + 2)).isZero();
    }
  }

  @Test
  void theWheelGivesEveryStateItsOwnColour() {
    try (Piece piece = Piece.of(BLANK.formatted(0, "blend: off"))) {
      List<int[]> pictures = film(piece, "cells?palette=wheel");
      paintBlinker(piece);
      piece.play(0.3);
      assertThat(at(pictures.get(1), 0, 0)).isEqualTo(0xe5484d);
      assertThat(at(pictures.get(1), 4, 4))
          .isEqualTo(0x2fb6d9)
          .isEqualTo(Palette.WHEEL.colour(1, 2));
    }
  }

  @Test
  void theWallFadesWithTheSoundAndWhenItsCropIsLost() {
    String yaml = BLANK.formatted(0, "colours: paper");
    try (Piece piece = Piece.of(yaml)) {
      List<int[]> pictures = film(piece, "wall?crop=8,0,8,8&fit=fill");
      piece.swap(Piece.patch(yaml.replace("width: 16", "width: 9")), Piece.RATE).play(2.5);
      double[] blues = blues(pictures, 0, 0);
      assertThat(blues[9]).isEqualTo(255);
      assertThat(blues[14]).isBetween(100.0, 160.0);
      assertThat(blues[22]).isZero();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          cells | pallete=ice            | true  | unknown option 'pallete'; did you mean 'palette'?
          cells | corp=0,0,4,4           | true  | unknown option 'corp'; did you mean 'crop'?
          cells | fit=cvoer              | true  | fit: expected one of contain, cover, fill, but found 'cvoer'; did you mean 'cover'?
          cells | delay=40               | true  | delay: .*; did you mean 40ms?
          cells | fps=fast               | true  | fps: .*'fast'.*
          cells | fps=0                  | true  | fps: at 0 there would be no picture
          cells | smooth=maybe           | true  | smooth: expected on or off.*
          cells | colours=               | true  | colours: in an address, leave out each #
          cells | size=9&size=9          | true  | size: it is given twice
          cells | palette=%zz            | true  | palette: .*'%zz'.*
          wall  | palette=ice            | true  | palette: a view has its own 'colours', in the patch
          cells | crop=1,2,3             | false | crop: it is x,y,width,height in cells; .*
          cells | crop=0,0,0,4           | false | crop: .* may be 0
          cells | crop=20,0,4,4          | false | crop: all of .* outside the 16 x 8 cells
          cells | crop=15,7,8,8          | false | crop: most of .* outside the 16 x 8 cells
          wal   | fit=fill               | false | there is no view or grid 'wal'; did you mean 'wall'?
          """)
  void aMistakeInAnAddressIsNamed(String name, String query, boolean shows, String mistake) {
    Wall wall = wall(name, query);
    assertThat(wall.mistakes()).singleElement().asString().matches(mistake.replace("?", "\\?"));
    assertThat(wall.layout() != null).isEqualTo(shows);
  }

  private static Wall wall(String name, String query) {
    return new Wall(new AddressSpace(Piece.patch(BLANK.formatted(0, "blend: on"))), name, query);
  }

  @Test
  void theReleasedOptionsAreNoMistake() {
    Wall wall =
        wall(
            "Cells/",
            "token=a&palette=ice&crop=8,0,99,99&delay=-40ms&fit=fill&smooth&size=64&fps=20");
    assertThat(wall.mistakes()).isEmpty();
    assertThat(wall.layout().window()).containsExactly(0, 0, 8, 8);
    assertThat(Look.style(wall.plainLook(2))).isEqualTo(Look.Style.GRADIENT);
    assertThat(Look.style(wall("cells", "smooth=off").plainLook(2))).isEqualTo(Look.Style.CELLS);
  }

  @Test
  void thePlanesOfAVolumeHaveBordersAlsoInACrop() {
    try (Piece piece =
        Piece.of("modules: {cells: {type: life, width: 10, height: 4, depth: 4, start: blank}}")) {
      List<int[]> pictures = film(piece, "cells?crop=2,1,16,8");
      piece.play(0.2);
      for (int cell = 0; cell < 16 * 8; cell++) {
        boolean border = cell % 16 == 8 || cell / 16 == 3;
        assertThat(at(pictures.get(0), cell % 16, cell / 16)).isEqualTo(border ? 0x303030 : 0);
      }
    }
  }
}
