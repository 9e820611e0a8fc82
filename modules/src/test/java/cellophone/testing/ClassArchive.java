package cellophone.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Java's archive of the classes that the server loads, which saves a third of each start. The tests
 * start hundreds. The build asks for it with the property {@code classArchive}, except in trials.
 */
final class ClassArchive {
  private static final String OPTIONS = "CELLOPHONE_OPTS";
  private static @Nullable Path archive;

  private ClassArchive() {}

  /** Makes the launcher use it, unless the environment chooses another Java. */
  static void addTo(Map<String, String> environment, Map<String, String> given) throws IOException {
    if (Boolean.getBoolean("classArchive") && !given.containsKey("JAVA_HOME")) {
      environment.merge(
          OPTIONS,
          "-XX:SharedArchiveFile=" + archive() + " -Xlog:cds=off -Xlog:cds+dynamic=off",
          (own, added) -> added + " " + own);
    }
  }

  private static synchronized Path archive() throws IOException {
    if (archive == null) {
      Path made = Files.createTempFile("cellophone", ".jsa");
      made.toFile().deleteOnExit();
      ProcessBuilder run =
          new ProcessBuilder(
                  Program.CELLOPHONE,
                  "run",
                  Repository.ROOT.resolve("configs/hodgepodge.yaml").toString(),
                  "--audio=none",
                  "--set=/osc/port=0",
                  "--duration=0.5")
              .redirectErrorStream(true)
              .redirectOutput(ProcessBuilder.Redirect.DISCARD);
      run.environment().put(OPTIONS, "-XX:ArchiveClassesAtExit=" + made);
      assertThat(run.start().onExit().join().exitValue()).as("making the archive").isZero();
      archive = made;
    }
    return archive;
  }
}
