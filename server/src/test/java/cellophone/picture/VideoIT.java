package cellophone.picture;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.testing.Cli;
import cellophone.testing.Configs;
import cellophone.testing.Ffmpeg;
import cellophone.testing.Program;
import java.nio.ByteBuffer;
import java.nio.FloatBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code render --video}, with the real ffmpeg. */
class VideoIT {
  private static final Path SYNC_TEST = Configs.FOLDER.resolve("sync-test.yaml");

  @TempDir Path folder;

  @Test
  void theFlashesOfTheSyncTestFallOnItsPips() throws Exception {
    Path video = folder.resolve("the piece's #1.mp4");
    Videos.render(
        video, Files.readString(SYNC_TEST), "--duration=3.5", "--size=64x36", "--fps=200");
    assertThat(folder.toFile().list()).containsOnly("piece.yaml", "the piece's #1.mp4");
    Path plain = Files.move(video, folder.resolve("sync.mp4"));
    List<int[]> pictures = Videos.pictures(plain, 64, 36);
    assertThat(pictures).hasSize(700);
    double[] flashes =
        IntStream.range(1, 700)
            .filter(n -> (pictures.get(n)[1000] & 0xFF) - (pictures.get(n - 1)[1000] & 0xFF) > 100)
            .mapToDouble(n -> n / 200.0)
            .toArray();

    new Ffmpeg(folder).run("-i sync.mp4 -ac 1 -f f32be sound.raw");
    FloatBuffer sound =
        ByteBuffer.wrap(Files.readAllBytes(folder.resolve("sound.raw"))).asFloatBuffer();
    double[] pips =
        IntStream.of(1, 2, 3)
            .map(
                second ->
                    IntStream.range(48_000 * second - 24_000, sound.limit())
                        .filter(i -> Math.abs(sound.get(i)) > 0.02)
                        .findFirst()
                        .orElseThrow())
            .mapToDouble(sample -> sample / 48_000.0)
            .toArray();
    assertThat(flashes).containsExactly(pips, within(0.0025));
  }

  @Test
  void coloursSurviveTheEncoderAndFadeWithTheSoundAndTwelveChannelsAreFoldedDown()
      throws Exception {
    Path video = folder.resolve("wall.mp4");
    Videos.render(
        video,
        """
        audio: {channels: 12}
        schedule: {zone: UTC, open: {mon-sun: 10:00-18:00}, fade: 2s}
        modules:
          cells: {type: life, start: blank, width: 16, height: 16}
          wall: {type: view, in: cells, colours: ['#20c040', '#fff']}
        """,
        "--at=2027-03-02T17:59:57",
        "--duration=5.5",
        "--size=32x32",
        "--fps=2");
    List<int[]> pictures = Videos.pictures(video, 32, 32);
    assertThat(Videos.distance(pictures.get(4)[500], 0x20c040)).isLessThan(4);
    assertThat(pictures.stream().mapToDouble(each -> (each[500] >> 8 & 0xFF) / 192.0).toArray())
        .containsExactly(
            new double[] {0.125, 0.375, 0.625, 0.875, 1, 1, 0.875, 0.625, 0.375, 0.125, 0},
            within(0.05));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --video=a.avi --size=64x64  | must end in .mp4, .mov or .mkv
          --video=a.mp4 --size=65x64  | must be even
          --video=a.mp4 --size=1080p  | such as 1920x1080
          --video=a.mp4 --size=9999x16 | from 16 to 8192
          --video=a.mp4 --view=flsh   | did you mean 'flash'?
          --bits=16 --size=64x64      | add --video
          """)
  void aWrongFlagIsNamed(String flags, String why) {
    String[] both = flags.replace("=a.", "=" + folder + "/a.").split(" (?=--)", -1);
    Cli result = Cli.run("render", SYNC_TEST, "--duration=1", both[0], both[1]);
    assertThat(result.status()).isNotZero();
    assertThat(result.err()).contains(why);
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void withoutFfmpegItSaysHowToGetIt() throws Exception {
    Path programs = Files.createDirectory(folder.resolve("bin"));
    try (Program render =
        new Program(
            folder,
            Map.of("PATH", programs.toString()),
            Path.of(System.getProperty("java.home"), "bin", "java"),
            "-cp",
            System.getProperty("java.class.path"),
            "cellophone.cli.Main",
            "render",
            SYNC_TEST,
            "--duration=1",
            "--video=a.mp4")) {
      assertThat(render.status()).isNotZero();
      assertThat(render.err()).contains("not on the PATH", "apt install ffmpeg", "brew", "winget");
    }
  }
}
