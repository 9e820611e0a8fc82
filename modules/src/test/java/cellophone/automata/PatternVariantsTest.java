package cellophone.automata;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.harness.Harness;
import cellophone.harness.ModuleUnderTest;
import cellophone.testing.Refusals;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Annotated rules, cells drawn with spaces, and photographs. */
class PatternVariantsTest {
  private static final String GLIDER = "00000/00100/00010/01110/00000";

  @TempDir Path folder;

  private ModuleUnderTest life(String text) throws IOException {
    Files.writeString(folder.resolve("a.txt"), text);
    return new Harness().folder(folder).add("life", "start: a.txt, width: 5, height: 5");
  }

  private ModuleUnderTest life(byte[] image) throws IOException {
    Files.write(folder.resolve("a.img"), image);
    return new Harness().folder(folder).add("life", "start: a.img");
  }

  private static String drawn(int[][] cells) {
    return Stream.of(cells)
        .map(row -> Arrays.toString(row).replaceAll("\\D", ""))
        .collect(joining("/"));
  }

  private static String start(ModuleUnderTest life) {
    return drawn(life.out().cells(1)[0]);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"LifeHistory", "lifesuper", "B3/S23History", "B3/S23Super", "LifeHistory:T5,5"})
  void annotatedRulesRunAsLifeWithTheOddStatesAlive(String rule) throws IOException {
    ModuleUnderTest life = life("x = 3, y = 3, rule = " + rule + "\nBA$.DC$ApAE!");
    int[][][] generations = life.out().cells(2);
    assertThat(drawn(generations[0])).isEqualTo(GLIDER);
    assertThat(drawn(generations[1])).isEqualTo("00000/00000/01010/00110/00100");
    assertThat(life.warnings()).isEmpty();
  }

  @Test
  void anAnnotatedRuleKeepsItsCountsAndNamesItsBoundaryCells() throws IOException {
    ModuleUnderTest life = life("x = 5, y = 3, rule = B36/S23History\n.A.2B$2.A2B$3A.F!");
    assertThat(start(life)).isEqualTo(GLIDER);
    assertThat(life.value("rule")).hasToString("B36/S23");
    assertThat(life.warnings()).singleElement().asString().contains("boundary cells");
  }

  @Test
  void aRuleThatCountsTooHighIsRefusedWithItsFile() {
    assertThat(Refusals.of(() -> life("x = 1, y = 1, rule = B9/S2\no!")))
        .contains("a.txt", "only 8 neighbours");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "!Name: glider\n O\n  O\nOOO\n",
        "   O  \n    O\n  OOO\n",
        "\u00a0*\n\u00a0\u00a0*\n***",
        "  .O\n  ..O\n  OOO",
        ".O.\n    ..O\n    OOO",
        ". O .\n. . O\nO O O"
      })
  void spacesAreDeadCellsUnlessTheyOnlyLayOutDots(String text) throws IOException {
    ModuleUnderTest life = life(text);
    assertThat(start(life)).isEqualTo(GLIDER);
    assertThat(life.warnings()).isEmpty();
  }

  @Test
  void spacesWithinARowCountAndAMixWithDotsGetsAWarning() throws IOException {
    assertThat(start(life("O O\nO O\nO O"))).isEqualTo("00000/01010/01010/01010/00000");
    ModuleUnderTest mixed = life(" O\n..O\nOOO");
    assertThat(start(mixed)).isEqualTo(GLIDER);
    assertThat(mixed.warnings()).singleElement().asString().contains("line 1 has spaces");
  }

  /** Three blocks of 8 by 8 pixels across and two down, with the top left one white. */
  private static byte[] image(String format, int type) throws IOException {
    BufferedImage image = new BufferedImage(24, 16, type);
    for (int i = 0; i < 64; i++) {
      image.setRGB(i % 8, i / 8, 0xFFFFFFFF);
    }
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    assertThat(ImageIO.write(image, format, bytes)).isTrue();
    return bytes.toByteArray();
  }

  private static String enlarged(String blocks) {
    return Stream.of(blocks.split("/", -1))
        .flatMap(row -> Stream.generate(() -> row.replaceAll("\\d", "$0".repeat(8))).limit(8))
        .collect(joining("/"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"jpeg", "gif", "png"})
  void anImageInColourOrGreyIsAStart(String format) throws IOException {
    for (int type : new int[] {BufferedImage.TYPE_INT_RGB, BufferedImage.TYPE_BYTE_GRAY}) {
      ModuleUnderTest life = life(image(format, type));
      assertThat(start(life)).isEqualTo(enlarged("100/000"));
      assertThat(life.warnings()).isEmpty();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "1, 100/000",
    "2, 001/000",
    "3, 000/001",
    "4, 000/100",
    "5, 10/00/00",
    "6, 01/00/00",
    "7, 00/00/01",
    "8, 00/00/10"
  })
  void aPhotographIsTurnedAsTheCameraWasHeld(int orientation, String blocks) throws IOException {
    String jpeg = HexFormat.of().formatHex(image("jpeg", BufferedImage.TYPE_INT_RGB));
    String exif =
        "ffe10022457869660000"
            + "49492a0008000000"
            + "0100"
            + "12010300010000000%d000000".formatted(orientation)
            + "00000000";
    // The JFIF segment, which must come first, ends at byte 20.
    byte[] photo = HexFormat.of().parseHex(jpeg.substring(0, 40) + exif + jpeg.substring(40));
    assertThat(start(life(photo))).isEqualTo(enlarged(blocks));
  }

  @Test
  void aDamagedJpegIsNamed() throws IOException {
    byte[] whole = image("jpeg", BufferedImage.TYPE_INT_RGB);
    assertThat(Refusals.of(() -> life(Arrays.copyOf(whole, 30)))).contains("the JPEG is damaged");
    assertThat(life(Arrays.copyOf(whole, whole.length - 8)).warnings())
        .singleElement()
        .asString()
        .contains("cut off");
  }
}
