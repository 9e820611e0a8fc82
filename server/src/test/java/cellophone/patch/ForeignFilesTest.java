package cellophone.patch;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.testing.Piece;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ForeignFilesTest {
  @TempDir static Path folder;

  @BeforeAll
  static void saveFiles() throws IOException {
    BufferedImage image = new BufferedImage(4, 4, BufferedImage.TYPE_INT_RGB);
    ImageIO.write(image, "jpeg", folder.resolve("photo.png").toFile());
    ImageIO.write(image, "gif", folder.resolve("a.gif").toFile());
    Files.writeString(folder.resolve("code.rle"), "xq4_153\n");
    Files.writeString(
        folder.resolve("a.tun"), "; A scale\r\n[Tuning]\r\nnote 0=0\r\nnote 1=100\r\n");
    Files.writeString(folder.resolve("pasted.rle"), "```\nx = 3, y = 1\n3o!\n```\n");
    Files.writeString(folder.resolve("pasted.csv"), "```csv\n1,2\n```\n");
    Files.createDirectory(folder.resolve("sounds"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "type: sequence, file: a.gif|it is a GIF image",
        "type: player, file: photo.png|it is a JPEG image",
        "type: life, start: xq4_153|is an apgcode",
        "type: life, start: code.rle|it is an apgcode",
        "type: partials, in: values, tuning: a.tun|it is an AnaMark tuning",
        "type: life, start: pasted.rle|Markdown fence",
        "type: sequence, file: pasted.csv|Markdown fence",
        "type: player, file: sounds|sounds is a folder",
      })
  void aFileOfAnotherKindIsNamedForWhatItIs(String module, String why) {
    assertThat(Piece.refusal("modules: {values: {type: sequence}, m: {" + module + "}}", folder))
        .contains(why);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"```yaml\nmodules: {m: {type: life}}\n```\n", "modules:\n  m: {type: life}\n```"})
  void aPastedFenceInThePatchIsNamed(String patch) {
    assertThat(Piece.refusal(patch)).contains("Markdown fence");
  }
}
