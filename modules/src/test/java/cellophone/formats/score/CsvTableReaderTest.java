package cellophone.formats.score;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cellophone.api.TextFiles;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CsvTableReaderTest {
  private static double[][] read(String text) throws IOException {
    return CsvTableReader.read(TextFiles.decode(text.getBytes(UTF_8)), TableOptions.NONE)
        .frames()
        .toArray(double[][]::new);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "0.5,0,1e-3\n0.25,1,0\n",
        "\uFEFF0.5,0,0.001\r\n0.25,1,0",
        "0,5;0;1,00E-03\n0,25;1;0\n",
        "\"0,5\",\"0\",\"0,001\"\n\"0,25\",\"1\",\"0\"\n",
        "0,5\t0\t0,001\n0,25\t1\t0\n",
        "My histogram, take 2;;\n;;\nbin 0;bin 1;bin 2\n0,5;;0,001\n;;\n0,25;1;0\n;;\n",
        "say \"hi\";1\n0.5;;0.001\n0.25;1;0\n",
        "\" \" 0.5 0 0.001\n0.25 1 0\n",
        "sep=;\n0.5;0;0.001\n0.25;1;0\n",
        "0,1,2\n0.5,0,0.001\n0.25,1,0\n",
        "\"Waves\" on 12\" vinyl\n0.5,0,0.001\n# say \"when\n0.25,1,0\n",
        "\"two\nlines\",\"say \"\"hi\"\"\"\n \"0,5\" , \"\", \"0,001\"\n0.25, 1, 0\n",
        "  0.5   0  0.001\n 0.25\u00a0  1 \n",
        " 0.5 , 0 , 0.001 ,\n\n 0.25 , 1 , 0 ,\n"
      })
  void readsTheSameHoweverASpreadsheetSavedIt(String text) throws IOException {
    assertThat(read(text)).isDeepEqualTo(new double[][] {{0.5, 0, 0.001}, {0.25, 1, 0}});
  }

  @Test
  void aRowMayHaveAsManyValuesAsASynthHasPartials() throws IOException {
    assertThat(read("1,".repeat(65_536) + ",,")[0]).hasSize(65_536).containsOnly(1);
    assertThatThrownBy(() -> read("1,".repeat(65_537))).hasMessageContaining("limit of 65536");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "1,2/3,O.5|line 2, column 2",
        "1,O.5/3,4|line 1, column 2",
        "1,2/#REF!,4|line 2, column 1",
        "inf,2/3,4|line 1, column 1",
        "1,2,3/4,5|line 2 has 2 values",
        "1,2/\"3,4|line 2: a quote is never closed",
        "\"a/b\",c/1,2/3,x|line 4, column 2",
        "a,b|no row of numbers",
        "1,2/3,1e999|line 2, column 2"
      })
  void namesWhatItCannotRead(String lines, String why) {
    assertThatThrownBy(() -> read(lines.replace('/', '\n')))
        .isInstanceOf(IOException.class)
        .hasMessageContaining(why);
  }
}
