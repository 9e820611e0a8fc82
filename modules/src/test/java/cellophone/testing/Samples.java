package cellophone.testing;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;

/** Other people's files, which are not in this repository. A test skips where they are missing. */
public final class Samples {
  private Samples() {}

  /** A folder of the public samples that are kept beside the repository. */
  public static Path folder(String name) {
    return installed(
        Repository.ROOT.resolveSibling("shared/data").resolve(name), "the public sample files");
  }

  public static Path installed(Path folder, String what) {
    assumeTrue(Files.isDirectory(folder), "needs " + what + " in " + folder);
    return folder;
  }
}
