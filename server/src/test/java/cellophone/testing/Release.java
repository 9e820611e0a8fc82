package cellophone.testing;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;

/** The archives that {@code mvn package} has made. */
public final class Release {
  private Release() {}

  /** Unpacks one into a path with spaces, and returns its top folder. The kind is zip or tar.gz. */
  public static Path unpack(Path folder, String kind) throws Exception {
    String name = "cellophone-" + System.getProperty("release");
    Path archive = Piece.ROOT.resolve("target").resolve(name + "." + kind);
    assumeTrue(Files.exists(archive), "needs the archive, which -Dquick leaves out");
    Path place = Files.createDirectories(folder.resolve("My Pieces (" + kind + ")"));
    if (kind.equals("zip")) {
      Program.run(place, "unzip", "-q", archive);
    } else {
      Program.run(place, "tar", "xzf", archive);
    }
    return place.resolve(name);
  }
}
