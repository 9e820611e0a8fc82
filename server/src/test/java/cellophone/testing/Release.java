package cellophone.testing;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;

/** The archives that {@code mvn package} has made. */
public final class Release {
  private Release() {}

  /** Unpacks one into a path with spaces, and returns its top folder. The kind is zip or tar.gz. */
  public static Path unpack(Path folder, String kind) throws Exception {
    return unpack(folder, "", kind, "needs the archive, which -Dquick leaves out");
  }

  /** Likewise for the one that carries a Java runtime for this Linux. */
  public static Path unpackWithRuntime(Path folder) throws Exception {
    String platform = System.getProperty("os.arch").equals("aarch64") ? "arm64" : "x64";
    return unpack(folder, "-linux-" + platform, "tar.gz", "needs the archive of -Pruntime");
  }

  private static Path unpack(Path folder, String suffix, String kind, String needs)
      throws Exception {
    String name = "cellophone-" + System.getProperty("release");
    Path archive = Piece.ROOT.resolve("target").resolve(name + suffix + "." + kind);
    assumeTrue(Files.exists(archive), needs);
    Path place = Files.createDirectories(folder.resolve("My Pieces (" + kind + ")"));
    if (kind.equals("zip")) {
      Program.run(place, "unzip", "-q", archive);
    } else {
      Program.run(place, "tar", "xzf", archive);
    }
    return place.resolve(name);
  }
}
