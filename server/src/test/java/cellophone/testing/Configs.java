package cellophone.testing;

import cellophone.patch.BadPatch;
import cellophone.patch.Catalog;
import cellophone.patch.Patch;
import cellophone.patch.PatchReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The pieces that ship. */
public final class Configs {
  public static final Path FOLDER = Piece.ROOT.resolve("configs");
  public static final Path WORKS = FOLDER.resolve("works");
  public static final Path FIRST = FOLDER.resolve("hodgepodge.yaml");

  private Configs() {}

  public static List<Path> all() throws IOException {
    return Stream.concat(lessons().stream(), works().stream()).toList();
  }

  public static List<Path> lessons() throws IOException {
    return patchesIn(FOLDER);
  }

  public static List<Path> works() throws IOException {
    return patchesIn(WORKS);
  }

  private static List<Path> patchesIn(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.filter(file -> file.toString().endsWith(".yaml")).sorted().toList();
    }
  }

  public static Patch read(Path file) throws BadPatch {
    return new PatchReader(Catalog.load()).read(file, List.of());
  }
}
