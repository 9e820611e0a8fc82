package cellophone.testing;

import static java.util.stream.Collectors.joining;

import java.nio.file.Path;
import java.util.stream.IntStream;

/** Makes and decodes sound files in one folder. A test that uses it skips without ffmpeg. */
public record Ffmpeg(Path folder) {
  public void run(String arguments) throws Exception {
    Program.require("ffmpeg");
    Program.run(folder, "sh", "-c", "ffmpeg -nostdin -v error -y " + arguments);
  }

  /** Writes a different sweep on each channel. The output is ffmpeg's options and a file's name. */
  public void writeSweeps(int rate, int channels, double seconds, String output) throws Exception {
    String sweeps =
        IntStream.range(0, channels)
            .mapToObj(
                c ->
                    "0.4*sin(2*PI*(%d+40*t)*t)"
                        .formatted(channels > 5 ? 50 + 9 * c : 300 + 170 * c))
            .collect(joining("|"));
    run("-f lavfi -i 'aevalsrc=%s:s=%d:d=%s' %s".formatted(sweeps, rate, seconds, output));
  }
}
