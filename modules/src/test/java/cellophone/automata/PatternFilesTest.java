package cellophone.automata;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toCollection;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.Grid;
import cellophone.harness.Harness;
import cellophone.harness.ModuleUnderTest;
import cellophone.harness.RefusedException;
import cellophone.testing.Damage;
import cellophone.testing.Refusals;
import cellophone.testing.Samples;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PatternFilesTest {
  private static final int[][] GLIDER = {{0, 1, 0}, {0, 0, 1}, {1, 1, 1}};

  @TempDir Path folder;

  private ModuleUnderTest life(String settings) {
    return new Harness().folder(folder).add("life", settings);
  }

  /** Starts from a file with that text. */
  private ModuleUnderTest life(String pattern, String settings) throws IOException {
    Files.writeString(folder.resolve("p.rle"), pattern);
    return life("start: p.rle, " + settings);
  }

  private static int[][] start(ModuleUnderTest life) {
    return life.out().cells(1)[0];
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "x = 3, y = 3, rule = B3/S23\nbo$2bo$3o!",
        "\uFEFF#N Glider\r\n#C é\r\n\r\n  X=3,Y=3,Rule=b3/s23 \r\nbo$2b\r\no$3o!\r\nThanks, and 3o$ more",
        "#r 23/3\nbob$2bx$3o",
        "x = 900000000000, y = 3\n.A$2.A$3A!",
        "#MCell 4.20\r\n#GAME Life\r\n#RULE 23/3\r\n#D Older cells have other states\r\n#L .A$2\r\n#L .bC$3A",
        "!Name: Glider\n!\n.O\n..O\nOOO\n",
        "#Life 1.05\n#D A glider\n#N\n#P -1 -1\n.*\n#P -1 0\n..*\n***\n",
        "#Life 1.06\n0 -1\n1 0\n-1 1\n0 1\n1\t1\n"
      })
  void everyFormOfAGliderReadsTheSame(String text) throws IOException {
    assertThat(start(life(text, "width: 3, height: 3"))).isDeepEqualTo(GLIDER);
  }

  @Test
  void aCountBeforeADollarSkipsRows() throws IOException {
    assertThat(start(life("x = 1, y = 4\no3$o!", "width: 3, height: 4")))
        .isDeepEqualTo(new int[][] {{0, 1, 0}, {0, 0, 0}, {0, 0, 0}, {0, 1, 0}});
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "b3/s23|B3/S23",
        "23/3|B3/S23",
        "S23/B3|B3/S23",
        "B3S23|B3/S23",
        "Life|B3/S23",
        "B2/S|B2/S",
        "B234|B234/S",
        "345/3/6|B3/S345/6",
        "/2/3|B2/S/3",
        "B3/S345/C6|B3/S345/6",
        "B2/S013V|B2/S013V",
        "b3_s23:t40,30|B3/S23:T40,30"
      })
  void aPatternBringsItsRule(String written, String rule) throws IOException {
    assertThat(life("x=3,y=3,rule=" + written + "\no!", "").value("rule")).isEqualTo(rule);
  }

  @Test
  void aPatternBringsItsSurfaceUnlessThePatchGivesOne() throws IOException {
    ModuleUnderTest plane = life("x=1,y=1,rule=B36/S23:P40,30\no!", "");
    assertThat(Stream.of("width", "height", "edges").map(plane::value))
        .containsExactly(40L, 30L, "dead");
    ModuleUnderTest own = life("x=1,y=1,rule=B36/S23:T40,30\no!", "width: 50, rule: 23/3");
    assertThat(Stream.of("width", "height", "rule").map(own::value))
        .containsExactly(50L, 30L, "B3/S23");
    assertThat(life("depth: 5, rule: '3D5..7,13/12'").value("rule")).isEqualTo("B12,/S5,6,7,13");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "x=1,y=1,rule=B2-z/S12~o!||'B2-z/S12' has 'z' after 2",
        "x=1,y=1,rule=B2-a/S12~o!|depth: 3|is for two dimensions",
        "#MCell 4.20~#GAME Cyclic CA~#RULE R1/T3/C3/NM~#L AB||'R1/T3/C3/NM' is not one that life runs",
        "#MCell 4.20~#BOARD big~#L A||after #BOARD",
        "#MCell 4.20~#L Aa$||line 2: '$'",
        "#MCell 4.20~#D nothing||no cells",
        "x=1,y=1,rule=WireWorld~C!||'WireWorld'",
        "x=1,y=1,rule=B3/S23:K30*,20~o!||a surface",
        "x=9,y=1~9o!|width: 8|9 x 1 and does not fit",
        "x=1,y=1~o99999$99999bo!||64 million",
        "x=1,y=1~o9999999999999bo!||fits no grid",
        "x=1,y=1~B!||has state 2",
        "x=3,y=3~bo$2b||cut off",
        "x=1,y=1~o?o!||line 2: '?'",
        "[M2] (golly 3.3)||macrocell",
        "#C nothing||no cells",
        "Dear Sir||line 1: 'D'"
      })
  void whatCannotBePlayedIsRefusedByName(String text, String settings, String why) {
    assertThat(Refusals.of(() -> life(text.replace('~', '\n'), settings == null ? "" : settings)))
        .contains("p.rle", why)
        .hasLineCount(1);
  }

  @ParameterizedTest
  @ValueSource(
      ints = {
        BufferedImage.TYPE_BYTE_BINARY,
        BufferedImage.TYPE_BYTE_GRAY,
        BufferedImage.TYPE_INT_RGB,
        BufferedImage.TYPE_BYTE_INDEXED,
        BufferedImage.TYPE_INT_ARGB
      })
  void anImageIsWhiteOnBlackOrASilhouetteOnClear(int type) throws IOException {
    BufferedImage image = new BufferedImage(3, 3, type);
    IntStream.range(0, 9)
        .filter(i -> GLIDER[i / 3][i % 3] == 1)
        .forEach(
            i -> image.setRGB(i % 3, i / 3, type == BufferedImage.TYPE_INT_ARGB ? 0xFF000000 : -1));
    ImageIO.write(image, "png", folder.resolve("p.png").toFile());
    assertThat(start(life("start: p.png"))).isDeepEqualTo(GLIDER);
  }

  @Test
  void damagedFilesLoadOrGetClearRefusals() throws IOException {
    Random random = new Random(8);
    ByteArrayOutputStream png = new ByteArrayOutputStream();
    ImageIO.write(new BufferedImage(9, 9, BufferedImage.TYPE_INT_ARGB), "png", png);
    List<byte[]> whole =
        Stream.of(
                "#CXRLE Pos=-1,-1 Gen=3\nx = 3, y = 3, rule = 23/3/30:T9,9\nbo$2bpA$3o!",
                "#Life 1.05\n#R 23/3\n#P 1 2\n.*\n**",
                "#MCell 4\n#RULE R2,C30,M1,S3..5,B4..6,NC\n#BOARD 9x8\n#WRAP 1\n#L .A$2.aB$3A",
                "1 2\n-3 4")
            .map(text -> text.getBytes(UTF_8))
            .collect(toCollection(ArrayList::new));
    whole.add(png.toByteArray());

    int loaded = 0;
    for (int round = 0; round < 3000; round++) {
      Files.write(
          folder.resolve("p.rle"),
          Damage.of(
              whole.get(round % whole.size()),
              random,
              "9",
              "99999999999",
              "-",
              "$",
              "!",
              "\n",
              "/",
              ",",
              "0"));
      try {
        assertThat(start(life("start: p.rle, width: 99, height: 99"))).isNotEmpty();
        loaded++;
      } catch (RefusedException e) {
        // A rule that the file brings is refused under the name of the setting.
        assertThat(e.getMessage())
            .containsAnyOf("p.rle", "rule: a cell here has only")
            .doesNotContain("Exception", "null");
      }
    }
    assertThat(loaded).isBetween(100, 2500);
  }

  @ParameterizedTest
  @CsvSource({"glider.lif, 5, 5, 5", "glider.cells, 5, 5, 5", "56p6h1v0.cells, 56, 62, 70"})
  void publicSamplesHaveTheirPopulations(String file, int first, int second, int later) {
    List<Grid> grids =
        new Harness()
            .folder(Samples.folder("life"))
            .add("life", "start: " + file)
            .out()
            .frames(Grid.class, 101);
    assertThat(IntStream.of(0, 1, 100).map(t -> Arrays.stream(Grids.flat(grids.get(t))).sum()))
        .containsExactly(first, second, later);
  }
}
