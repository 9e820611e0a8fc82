package cellophone.testing;

import java.nio.file.Path;

/** Where the tests find the files of the source tree. */
public final class Repository {
  public static final Path ROOT = Path.of("..").toAbsolutePath().normalize();

  private Repository() {}
}
