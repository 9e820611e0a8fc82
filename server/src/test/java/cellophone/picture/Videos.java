package cellophone.picture;

import cellophone.testing.Cli;
import cellophone.testing.Ffmpeg;
import cellophone.testing.Program;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Renders videos, and has ffmpeg decode them again. */
final class Videos {
  private Videos() {}

  static Cli render(Path file, String yaml, Object... flags) throws Exception {
    Program.require("ffmpeg");
    Path patch = Files.writeString(file.resolveSibling("piece.yaml"), yaml);
    return Cli.succeed(
        Stream.concat(Stream.of("render", patch, "--video", file), Stream.of(flags)).toArray());
  }

  /** Each picture as 0xRRGGBB. */
  static List<int[]> pictures(Path file, int width, int height) throws Exception {
    new Ffmpeg(file.getParent())
        .run("-y -i %s -f rawvideo -pix_fmt argb pictures.raw".formatted(file.getFileName()));
    ByteBuffer bytes = ByteBuffer.wrap(Files.readAllBytes(file.resolveSibling("pictures.raw")));
    return IntStream.range(0, bytes.limit() / 4 / width / height)
        .mapToObj(
            n ->
                IntStream.range(n * width * height, (n + 1) * width * height)
                    .map(i -> bytes.getInt(4 * i) & 0xFFFFFF)
                    .toArray())
        .toList();
  }

  /** The largest difference in any channel. */
  static int distance(int one, int other) {
    return IntStream.of(0, 8, 16)
        .map(shift -> Math.abs((one >> shift & 0xFF) - (other >> shift & 0xFF)))
        .max()
        .orElseThrow();
  }
}
