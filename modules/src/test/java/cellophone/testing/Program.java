package cellophone.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Another process, with its output in files. A test that needs a missing program is skipped. */
public final class Program implements AutoCloseable {
  public static final String CELLOPHONE = Repository.ROOT.resolve("bin/cellophone").toString();

  public final Process process;
  private final Path out;
  private final Path err;

  public Program(Path folder, Map<String, String> environment, Object... command)
      throws IOException {
    this(folder, environment, List.of(command));
    process.getOutputStream().close();
  }

  /** Starts a program that can be given keys by {@link #type}. */
  public static Program withInput(Path folder, Map<String, String> environment, Object... command)
      throws IOException {
    return new Program(folder, environment, List.of(command));
  }

  /**
   * Starts Pd without a window or a device. Its exit status shows no errors, so tests read {@link
   * #err}.
   */
  public static Program pd(Path folder, Object... arguments) throws IOException {
    return new Program(
        folder,
        Map.of(),
        Stream.concat(
                Stream.of("pd", "-nogui", "-nosound", "-nomidi", "-noprefs", "-nrt", "-stderr"),
                Stream.of(arguments))
            .toArray());
  }

  private Program(Path folder, Map<String, String> environment, List<Object> command)
      throws IOException {
    require(command.get(0).toString());
    out = Files.createTempFile(folder, "out", ".log");
    err = Files.createTempFile(folder, "err", ".log");
    ProcessBuilder builder =
        new ProcessBuilder(command.stream().map(String::valueOf).toList())
            .directory(folder.toFile())
            .redirectOutput(out.toFile())
            .redirectError(err.toFile());
    builder.environment().putAll(environment);
    ClassArchive.addTo(builder.environment(), environment);
    process = builder.start();
  }

  public void type(String keys) throws IOException {
    process.getOutputStream().write(keys.getBytes(UTF_8));
    process.getOutputStream().flush();
  }

  public static Path require(String program) {
    Optional<Path> found =
        Stream.of(System.getenv("PATH").split(File.pathSeparator, -1))
            .map(folder -> Path.of(folder).resolve(program))
            .filter(Files::isExecutable)
            .findFirst();
    assumeTrue(found.isPresent(), "needs the program '" + program + "'");
    return found.get();
  }

  /** Runs a program, and asserts that it exits with status 0. */
  public static Program run(Path folder, Object... command) throws Exception {
    try (Program program = new Program(folder, Map.of(), command)) {
      assertThat(program.status()).as(program.err()).isZero();
      return program;
    }
  }

  /** Waits for the program to exit, and returns its status. */
  public int status() throws InterruptedException {
    assertThat(process.waitFor(5, TimeUnit.MINUTES)).as("it has ended").isTrue();
    return process.exitValue();
  }

  /** Waits for the server's {@code ready} line, and returns the OSC port. */
  public int ready() {
    await().atMost(Duration.ofMinutes(3)).until(() -> out().contains("\n") || !process.isAlive());
    Matcher port = Pattern.compile("^ready osc=\\S+:(\\d+) ").matcher(out());
    assertThat(port.find()).as(out() + err()).isTrue();
    return Integer.parseInt(port.group(1));
  }

  /** The address of a server's page, from its {@code ready} line. */
  public String url() {
    return out().replaceFirst("(?s).*http=(\\S+).*", "$1");
  }

  public long residentMegabytes() throws IOException {
    return Long.parseLong(
            Files.readString(Path.of("/proc/" + process.pid() + "/status"))
                .replaceFirst("(?s).*VmRSS:\\s*(\\d+).*", "$1"))
        >> 10;
  }

  public double cpuSeconds() {
    return process.info().totalCpuDuration().orElseThrow().toMillis() / 1000.0;
  }

  public void signal(String name) throws Exception {
    run(out.getParent(), "sh", "-c", "kill -" + name + " " + process.pid());
  }

  public byte[] bytes() {
    return read(out);
  }

  public String out() {
    return new String(bytes(), UTF_8);
  }

  public String err() {
    return new String(read(err), UTF_8);
  }

  private static byte[] read(Path file) {
    try {
      return Files.readAllBytes(file);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
