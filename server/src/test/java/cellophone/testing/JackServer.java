package cellophone.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** A JACK server without a card, and the programs that use it. Closing it ends them all. */
public final class JackServer implements AutoCloseable {
  private final Path folder;
  private final List<Object> prefix;
  private final Deque<Program> programs = new ArrayDeque<>();

  /** JACK has room for eight names, and frees that of a dead server only when it is used again. */
  private final String name = "test" + ProcessHandle.current().pid();

  /** The server is not started yet. Each command is run through the prefix, if there is one. */
  public JackServer(Path folder, Object... prefix) {
    this.folder = folder;
    this.prefix = List.of(prefix);
  }

  public Program start(int period, int playbackPorts) throws Exception {
    Program server =
        run("jackd", "-n", name, "-d", "dummy", "-r", 48_000, "-p", period, "-P", playbackPorts);
    LivePiece.soon().untilAsserted(() -> assertThat(call("jack_wait", "-c")).startsWith("running"));
    return server;
  }

  /** Starts a program that finds this server. */
  public Program run(Object... command) throws IOException {
    Program.require(command[0].toString());
    programs.push(
        Program.withInput(
            folder,
            Map.of("JACK_DEFAULT_SERVER", name, "JACK_NO_AUDIO_RESERVATION", "1"),
            Stream.concat(prefix.stream(), Stream.of(command)).toArray()));
    return programs.peek();
  }

  /** Runs a program to its end, and returns what it has printed. */
  public String call(Object... command) throws Exception {
    Program program = run(command);
    assertThat(program.status()).as(program.err()).isZero();
    return program.out();
  }

  public void awaitPort(String port) {
    LivePiece.soon().untilAsserted(() -> assertThat(call("jack_lsp").lines()).contains(port));
  }

  /** A JACK program that is killed leaves its shared memory behind. */
  public static void stop(Program program) throws InterruptedException {
    program.process.destroy();
    program.process.waitFor(10, TimeUnit.SECONDS);
    program.close();
  }

  @Override
  public void close() {
    try {
      for (Program program : programs) {
        stop(program);
      }
    } catch (InterruptedException e) {
      programs.forEach(Program::close);
      Thread.currentThread().interrupt();
    }
  }
}
