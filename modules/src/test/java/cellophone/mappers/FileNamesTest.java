package cellophone.mappers;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.Values;
import cellophone.harness.Harness;
import cellophone.testing.Refusals;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The files are in a zip archive, which keeps their spelling on every system and in every locale.
 */
class FileNamesTest {
  private FileSystem archive;
  private Path folder;

  @BeforeEach
  void open(@TempDir Path temporary) throws IOException {
    archive = FileSystems.newFileSystem(temporary.resolve("files.zip"), Map.of("create", "true"));
    folder = archive.getPath("/piece");
  }

  @AfterEach
  void close() throws IOException {
    archive.close();
  }

  private void save(String name, String text) throws IOException {
    Files.createDirectories(folder.resolve(name).getParent());
    Files.writeString(folder.resolve(name), text);
  }

  private double firstValue(String name) {
    return new Harness()
        .folder(folder)
        .add("sequence", "file: '" + name + "'")
        .play(0.01)
        .out()
        .frames(Values.class)
        .get(0)
        .array()[0];
  }

  @ParameterizedTest
  @CsvSource({
    "Vo\u0308gel.csv, Vögel.csv",
    "Vögel.csv, Vo\u0308gel.csv",
    "Kla\u0308nge/Vögel.csv, Klänge/Vo\u0308gel.csv",
    "Kla\u0308nge/a.csv, Klänge\\a.csv",
    "e\u0301té.csv, ./éte\u0301.csv",
    "\u1109\u1162.csv, 새.csv"
  })
  void aNameMatchesInEitherUnicodeSpelling(String onDisk, String inPatch) throws IOException {
    save(onDisk, "7");
    assertThat(firstValue(inPatch)).isEqualTo(7);
    assertThat(firstValue(folder + "/" + inPatch)).isEqualTo(7);
  }

  @Test
  void aMissingAccentIsAnotherName() throws IOException {
    save("Vogel.csv", "7");
    assertThat(Refusals.of(() -> firstValue("Vögel.csv"))).contains("there is no file");
    assertThat(Refusals.of(() -> firstValue("Klänge/Vögel.csv"))).contains("there is no file");
  }
}
