package cellophone.automata;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toCollection;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.Grid;
import cellophone.api.Place;
import cellophone.patch.BadPatch;
import cellophone.patch.Catalog;
import cellophone.patch.Parameter;
import cellophone.patch.Patch;
import cellophone.patch.PatchReader;
import cellophone.testing.Cli;
import cellophone.testing.Damage;
import cellophone.testing.Piece;
import cellophone.testing.Samples;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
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

  private String patch(String text, String keys) throws IOException {
    Files.writeString(folder.resolve("p.rle"), text);
    return "modules: {cells: {type: life, start: p.rle, %s}}".formatted(keys);
  }

  private int[][] start(String patch) {
    return Piece.cells(Piece.frames(Piece.patch(patch, folder), "cells", Grid.class, 1).get(0));
  }

  private Object setting(String patch, String name) {
    return ((Parameter.Settable)
            Piece.patch(patch, folder).module("cells").parameter(name).orElseThrow())
        .writtenValue();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "x = 3, y = 3, rule = B3/S23\nbo$2bo$3o!",
        "\uFEFF#N Glider\r\n#C é\r\n\r\n  X=3,Y=3,Rule=b3/s23 \r\nbo$2b\r\no$3o!\r\nThanks, and 3o$ more",
        "#r 23/3\nbob$2bx$3o",
        "x = 900000000000, y = 3\n.A$2.A$3A!",
        "!Name: Glider\n!\n.O\n..O\nOOO\n",
        "#Life 1.05\n#D A glider\n#N\n#P -1 -1\n.*\n#P -1 0\n..*\n***\n",
        "#Life 1.06\n0 -1\n1 0\n-1 1\n0 1\n1\t1\n"
      })
  void everyFormOfAGliderReadsTheSame(String text) throws IOException {
    assertThat(start(patch(text, "width: 3, height: 3"))).isDeepEqualTo(GLIDER);
  }

  @Test
  void aCountBeforeADollarSkipsRows() throws IOException {
    assertThat(start(patch("x = 1, y = 4\no3$o!", "width: 3, height: 4")))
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
    assertThat(setting(patch("x=3,y=3,rule=" + written + "\no!", ""), "rule")).isEqualTo(rule);
  }

  @Test
  void aPatternBringsItsSurfaceUnlessThePatchGivesOne() throws IOException {
    String plane = patch("x=1,y=1,rule=B36/S23:P40,30\no!", "");
    assertThat(Stream.of("width", "height", "edges").map(name -> setting(plane, name)))
        .containsExactly(40L, 30L, "dead");
    String own = patch("x=1,y=1,rule=B36/S23:T40,30\no!", "width: 50, rule: 23/3");
    assertThat(Stream.of("width", "height", "rule").map(name -> setting(own, name)))
        .containsExactly(50L, 30L, "B3/S23");
    assertThat(setting("modules: {cells: {type: life, depth: 5, rule: '3D5..7,13/12'}}", "rule"))
        .isEqualTo("B12,/S5,6,7,13");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "x=1,y=1,rule=B2-a/S12~o!||'B2-a/S12' is not one that life runs",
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
  void whatCannotBePlayedIsRefusedByName(String text, String keys, String why) throws IOException {
    assertThat(Piece.refusal(patch(text.replace('~', '\n'), keys == null ? "" : keys), folder))
        .contains("p.rle", why)
        .hasLineCount(3);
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
    assertThat(start("modules: {cells: {type: life, start: p.png}}")).isDeepEqualTo(GLIDER);
  }

  @ParameterizedTest
  @ValueSource(ints = {20, 4096})
  void aDumpedImageStartsTheSameGrid(int states) throws IOException {
    String patch =
        "modules: {cells: {type: hodgepodge, states: %d, rate: 0, start: %%s}}".formatted(states);
    Cli.succeed(
        "render",
        Files.writeString(folder.resolve("p.yaml"), patch.formatted("random")),
        "--duration",
        0.1,
        "--dump",
        "cells=" + folder.resolve("p.png"));
    assertThat(start(patch.formatted("p.png"))).isDeepEqualTo(start(patch.formatted("random")));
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
                "1 2\n-3 4")
            .map(text -> text.getBytes(UTF_8))
            .collect(toCollection(ArrayList::new));
    whole.add(png.toByteArray());
    PatchReader reader = new PatchReader(Catalog.load());
    int loaded = 0;
    for (int round = 0; round < 3000; round++) {
      Files.write(
          folder.resolve("p.rle"),
          Damage.of(
              whole.get(round % 4),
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
        Patch patch =
            reader.read(
                "modules: {cells: {type: life, start: p.rle, width: 99, height: 99}}",
                Place.of("test", folder),
                List.of());
        assertThat(Piece.frames(patch, "cells", Grid.class, 1)).hasSize(1);
        loaded++;
      } catch (BadPatch e) {
        assertThat(e.getMessage()).contains("p.rle").doesNotContain("Exception", "null");
      }
    }
    assertThat(loaded).isBetween(100, 2500);
  }

  @Test
  void publicSamplesHaveTheirPopulations() {
    for (Map.Entry<String, List<Integer>> sample :
        Map.of(
                "glider.lif",
                List.of(5, 5, 5),
                "glider.cells",
                List.of(5, 5, 5),
                "56p6h1v0.cells",
                List.of(56, 62, 70))
            .entrySet()) {
      List<Grid> grids =
          Piece.frames(
              Piece.patch(
                  "modules: {cells: {type: life, start: %s}}".formatted(sample.getKey()),
                  Samples.folder("life")),
              "cells",
              Grid.class,
              101);
      assertThat(
              IntStream.of(0, 1, 100)
                  .map(
                      t -> Stream.of(Piece.cells(grids.get(t))).flatMapToInt(Arrays::stream).sum()))
          .isEqualTo(sample.getValue());
    }
  }
}
