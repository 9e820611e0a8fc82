package cellophone.testing;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.cli.Main;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.stream.Stream;

/** What one command printed, run within the test's own process. */
public record Cli(int status, String out, String err) {
  public static Cli run(Object... arguments) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int status =
        Main.execute(
            new PrintWriter(out),
            new PrintWriter(err),
            Stream.of(arguments).map(String::valueOf).toArray(String[]::new));
    return new Cli(status, out.toString(), err.toString());
  }

  public static Cli succeed(Object... arguments) {
    Cli result = run(arguments);
    assertThat(result.status).as(result.err).isZero();
    return result;
  }

  /** Runs a printed command as a shell reads it, with that file in place of its again.wav. */
  public static Cli repeat(String line, Path sound) throws Exception {
    String words = Program.run(sound.getParent(), "sh", "-c", "printf '%s\\n' " + line).out();
    return run(
        words.lines().skip(1).map(word -> word.equals("again.wav") ? sound : word).toArray());
  }

  /** The first channel of a render in floats, which is written beside the patch. */
  public static Sound render(Path patch, Object... flags) throws Exception {
    Path out = patch.resolveSibling("render.wav");
    succeed(
        Stream.concat(Stream.of("render", patch, "--out", out, "--bits", 32), Stream.of(flags))
            .toArray());
    return Sound.read(out, 0);
  }
}
