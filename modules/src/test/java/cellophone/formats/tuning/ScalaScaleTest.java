package cellophone.formats.tuning;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ScalaScaleTest {
  private static double[] degrees(ScalaScale scale) {
    return IntStream.rangeClosed(1, scale.size()).mapToDouble(scale::cents).toArray();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "3/2 ! near 392.4 Hz|701.955",
        "100.0 C#|100",
        "9 / 8|203.910",
        "2|1200",
        "79/107|-525.223",
        "-30.5cents|-30.5",
        "408.|408",
        "3/2!1.5|701.955",
        "100000000000000000000000000/50000000000000000000000000|1200",
        "700.0 ! 3/2|700"
      })
  void readsAPitchAndNothingAfterIt(String line, double cents) throws IOException {
    assertThat(degrees(ScalaScale.parse("! a.scl\nA scale\n 1\n!\n " + line)))
        .containsExactly(new double[] {cents}, within(0.001));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "697//441",
        "701,955",
        "3/0",
        "0",
        "-3/2",
        "1.5/1",
        "1e3",
        "700 cents",
        "3:2",
        "7\\12",
        "fifth"
      })
  void refusesWhatCouldBeMisread(String line) {
    assertThatThrownBy(() -> ScalaScale.parse("A scale\n1\n" + line))
        .hasMessageStartingWith("line 3: ")
        .hasMessageContaining(line);
  }

  @ParameterizedTest
  @ValueSource(strings = {"keys.kbm", "renamed.scl"})
  void aKeyboardMappingIsNamedForWhatItIs(String name, @TempDir Path folder) throws IOException {
    for (String text :
        List.of(
            "! all keys but the lowest\n0\n1\n127\n60\n69\n432.0\n0\n",
            "3 ! size\n0\n127\n60\n69\n440\n12\n! Mapping\n0\nx\n2\n")) {
      Path file = Files.writeString(folder.resolve(name), text);
      assertThatThrownBy(() -> ScalaScale.read(file))
          .hasMessageContaining("keyboard mapping (.kbm), not a scale");
    }
  }

  @Test
  void aScaleOfWholeRatiosIsNoKeyboardMapping(@TempDir Path folder) throws IOException {
    Path file = Files.writeString(folder.resolve("a.scl"), "6\n5\n2\n3\n4\n5\n6\n");
    assertThat(ScalaScale.read(file).size()).isEqualTo(5);
  }

  @Test
  void aBlankDescriptionAndTrailingCommentsDoNoHarmAndTheScaleRepeats() throws IOException {
    ScalaScale scale = ScalaScale.parse("\n2\n9 / 8\n2\n! the end\n\n");
    assertThat(degrees(scale)).containsExactly(new double[] {203.910, 1200}, within(0.001));
    assertThat(new double[] {scale.cents(0), scale.cents(3), scale.cents(-1)})
        .containsExactly(new double[] {0, 1403.910, -996.090}, within(0.001));
    assertThatThrownBy(() -> ScalaScale.parse("Cut off\n3\n9/8\n"))
        .hasMessage("it announces 3 degrees, but has 1");
  }

  @ParameterizedTest
  @CsvSource({
    "12-intune-nodesc, 12, 100, 1200",
    "12-shuffled, 12, 200, 1200",
    "31edo_dos_lineends, 31, 38.710, 1200",
    "6-exact, 6, 266.871, 1200",
    "ED3-17, 17, 111.880, 1901.955",
    "carlos-alpha, 1, 78, 78"
  })
  void publicSamplesHaveTheirDegrees(String name, int size, double first, double last)
      throws IOException {
    Path file = Path.of("../../shared/data/scl", name + ".scl");
    assumeTrue(Files.exists(file), "needs the public sample file " + file);
    ScalaScale scale = ScalaScale.read(file);
    assertThat(new double[] {scale.size(), scale.cents(1), scale.cents(size)})
        .containsExactly(new double[] {size, first, last}, within(0.001));
  }
}
