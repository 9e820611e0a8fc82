package cellophone.control;

import static cellophone.control.SaveTest.TONE;
import static cellophone.control.SaveTest.send;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cellophone.engine.Refusal;
import cellophone.testing.EditedPiece;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a save does to the file itself, whatever the values. */
class SavedFileTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({"UTF-8,false", "UTF-8,true", "UTF-16LE,true", "UTF-16BE,false", "windows-1252,false"})
  void theEncodingAndEachLineEndStay(Charset charset, boolean hasMark) throws Exception {
    String text =
        (hasMark ? "\uFEFF" : "")
            + "# café\r\nmodules:\n\r\n  a:\r    type: lfo\r\n%s\n  b: {type: lfo,\u00a0frequency: %s}\r\n#\n";
    Path file = Files.write(folder.resolve("piece.yaml"), text.formatted("", 1).getBytes(charset));
    try (EditedPiece edited = new EditedPiece(file)) {
      send(edited.piece, "/a/frequency|3", "/b/frequency|2");
      assertThat(edited.save()).isEmpty();
    }
    assertThat(new String(Files.readAllBytes(file), charset))
        .isEqualTo(text.formatted("    frequency: 3Hz\n", 2));
  }

  @Test
  void earlierVersionsLinksAndPermissionsAreKept() throws Exception {
    Path real = Files.writeString(folder.resolve("real.yaml"), TONE);
    Files.setPosixFilePermissions(real, PosixFilePermissions.fromString("rw-r-----"));
    Path link = Files.createSymbolicLink(folder.resolve("link.yaml"), real);
    try (EditedPiece edited = new EditedPiece(link)) {
      edited.save();
      assertThat(folder.toFile().list()).hasSize(2);
      for (int gain = 1; gain <= 12; gain++) {
        edited.piece.send("/tone/gain", -gain);
        edited.save();
      }
    }
    assertThat(link).isSymbolicLink().content(UTF_8).contains("-12dB");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(real)))
        .isEqualTo("rw-r-----");
    assertThat(folder.resolve("real.yaml.1.bak")).hasContent(TONE.replace("-6dB", "-11dB"));
    assertThat(folder.resolve("real.yaml.10.bak")).hasContent(TONE.replace("-6dB", "-2dB"));
    assertThat(folder.toFile().list()).hasSize(12);
  }

  @Test
  void aFileThatHasChangedIsLeftAlone() throws Exception {
    try (EditedPiece edited =
        new EditedPiece(Files.writeString(folder.resolve("piece.yaml"), TONE))) {
      edited.piece.send("/tone/gain", -1);
      Files.writeString(edited.file, TONE + "# half typed: [");
      assertThatThrownBy(edited::save).isInstanceOf(Refusal.class).hasMessageContaining("changed");
      assertThat(edited.text()).endsWith("[");
      Files.delete(edited.file);
      assertThatThrownBy(edited::save).hasMessageContaining("no such file");
      assertThat(folder).isEmptyDirectory();
    }
  }
}
