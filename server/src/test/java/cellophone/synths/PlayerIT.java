package cellophone.synths;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toCollection;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import cellophone.engine.Engine;
import cellophone.formats.sound.SoundFile;
import cellophone.patch.Patch;
import cellophone.testing.Cli;
import cellophone.testing.Configs;
import cellophone.testing.Damage;
import cellophone.testing.LivePiece;
import cellophone.testing.Piece;
import cellophone.testing.Program;
import cellophone.testing.Samples;
import cellophone.testing.Sound;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The readers against ffmpeg's, on files that ffmpeg and SoX have written. */
class PlayerIT {
  private static final Path RECORDINGS = Path.of("/usr/share/sonic-pi/samples");

  @TempDir Path folder;

  private void ffmpeg(String arguments) throws Exception {
    Program.run(folder, "sh", "-c", "ffmpeg -nostdin -v error -y " + arguments);
  }

  /** Another sweep on each channel. */
  private void make(int rate, int channels, double seconds, String rest) throws Exception {
    Program.require("ffmpeg");
    String sweeps =
        IntStream.range(0, channels)
            .mapToObj(
                c ->
                    "0.4*sin(2*PI*(%d+40*t)*t)"
                        .formatted(channels > 5 ? 50 + 9 * c : 300 + 170 * c))
            .collect(joining("|"));
    ffmpeg("-f lavfi -i 'aevalsrc=%s:s=%d:d=%s' %s".formatted(sweeps, rate, seconds, rest));
  }

  private Patch patch(String top, Object file, String keys) {
    return Piece.patch(
        "{%s modules: {tape: {type: player, file: '%s', %s}, out: {type: output, in: tape}}}"
            .formatted(top, file, keys),
        folder);
  }

  private void assertMatchesFfmpeg(String file, int rate, int channels, double error)
      throws Exception {
    ffmpeg("-i " + file + " -f f32le theirs.raw");
    byte[] theirs = Files.readAllBytes(folder.resolve("theirs.raw"));
    long frames = SoundFile.read(folder.resolve(file)).frames();
    // ffmpeg leaves the padding of a last Vorbis packet in, or takes too much out.
    assertThat(frames)
        .isCloseTo(theirs.length / 4L / channels, within(file.endsWith(".ogg") ? 1024L : 0));
    try (Piece piece =
        new Piece(
            patch(
                "audio: {ceiling: 0, rate: %d, channels: %d},".formatted(rate, channels),
                file,
                "loop: off"),
            Engine.Options.offline(1))) {
      piece.play((double) frames / rate + 0.2);
      for (int c = 0; c < channels; c++) {
        Sound expected = Sound.decode(theirs, 4, true, channels, c);
        assertThat(
                piece
                    .sound(c)
                    .errorAgainst(
                        new Sound(
                            Arrays.copyOf(
                                expected.samples,
                                (int) Math.min(frames, expected.samples.length)))))
            .as("channel %d", c)
            .isLessThan(error);
        assertThat(piece.sound(c).stream().skip(frames)).containsOnly(0.0);
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "8000|1|-c pcm_u8|a.wav|-140",
        "44100|2|-c pcm_s16le|a.wav|-140",
        "48000|8|-c pcm_s24le|a.wav|-140",
        "96000|2|-c pcm_s32le|a.wav|-140",
        "48000|2|-c pcm_f32le|a.wav|-140",
        "48000|1|-c pcm_f64le|a.wav|-140",
        "8000|1|-c pcm_mulaw|a.wav|-140",
        "8000|2|-c pcm_alaw|a.wav|-140",
        "22050|2|-c adpcm_ima_wav|a.wav|-140",
        "22050|2|-c adpcm_ms|a.wav|-140",
        "22050|1|-c adpcm_ms|a.wav|-140",
        "48000|2|-rf64 always|a.wav|-140",
        "48000|2|-write_bext 1 -metadata title=odd|a.wav|-140",
        "48000|2|-f wav - >|a.wav|-140",
        "48000|2|-c pcm_s24le|a.w64|-140",
        "44100|2|-c pcm_s8|a.aiff|-140",
        "44100|1|-c pcm_s16be|a.aiff|-140",
        "48000|2|-c pcm_s24be|a.aiff|-140",
        "48000|2|-c pcm_s16le|a.aiff|-140",
        "48000|2|-c pcm_f32be|a.aiff|-140",
        "48000|1|-c pcm_f64be|a.aiff|-140",
        "8000|1|-c pcm_mulaw|a.aiff|-140",
        "44100|2|-sample_fmt s16|a.flac|-140",
        "96000|8|-sample_fmt s32|a.flac|-140",
        "48000|1|-compression_level 12|a.flac|-140",
        "48000|2|-f flac - >|a.flac|-140",
        "44100|2|-c libvorbis|a.ogg|-100",
        "22050|1|-c libvorbis|a.ogg|-100",
        "48000|6|-c libvorbis|a.ogg|-100",
        "48000|3|-c libvorbis|a.ogg|-100",
        "48000|8|-c libvorbis|a.ogg|-100",
        "44100|1|-c libvorbis -t 0.2|a.ogg|-100",
        "44100|2|-b:a 192k -metadata title=x|a.mp3|-80",
        "48000|1|-q:a 4 -write_id3v1 1 -metadata title=x|a.mp3|-80",
        "44100|2|-write_xing 0|a.mp3|-80",
        "22050|2|-b:a 64k|a.mp3|-80",
        "8000|1|-b:a 24k|a.mp3|-80",
        "44100|2|-f flac|misnamed.mp3|-140"
      })
  void everyVariantMatchesFfmpeg(int rate, int channels, String options, String file, double error)
      throws Exception {
    make(rate, channels, 1.37, options + " " + file);
    assertMatchesFfmpeg(file, rate, channels, error);
  }

  @Test
  void oddlyBuiltWavFilesReadTheSame() throws Exception {
    make(48_000, 1, 0.5, "-c pcm_s24le plain.wav");
    Program.run(folder, "sox", "plain.wav", "-B", "-t", "wavpcm", "big.wav");
    byte[] plain = Files.readAllBytes(folder.resolve("plain.wav"));
    Map<String, String> chunks =
        Map.of(
            "junk.wav",
            "JUNK\40\116\0\0" + "\0".repeat(20_000),
            "odd.wav",
            "LIST\3\0\0\0abc\0",
            "unpadded.wav",
            "LIST\3\0\0\0abc");
    String text = new String(plain, ISO_8859_1);
    for (Map.Entry<String, String> chunk : chunks.entrySet()) {
      Files.writeString(
          folder.resolve(chunk.getKey()),
          text.substring(0, 12) + chunk.getValue() + text.substring(12),
          ISO_8859_1);
    }
    Files.writeString(
        folder.resolve("killed.wav"),
        text.replaceFirst("(?s)data....", "data\0\0\0\0"),
        ISO_8859_1);
    for (String file : List.of("big.wav", "junk.wav", "odd.wav", "unpadded.wav", "killed.wav")) {
      SoundFile sound = SoundFile.read(folder.resolve(file));
      assertThat(List.of(sound.frames(), sound.warning())).as(file).containsExactly(24_000L, "");
      assertThat(sound.firstFrames(24_000))
          .isDeepEqualTo(SoundFile.read(folder.resolve("plain.wav")).firstFrames(24_000));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"a.wav", "a.aiff", "a.flac", "a.ogg", "a.mp3"})
  void aCutOffFilePlaysWithAWarningAndADamagedOneIsRefusedByName(String name) throws Exception {
    make(44_100, 2, 8, name);
    Path file = folder.resolve(name);
    byte[] whole = Files.readAllBytes(file);
    float[][] start = SoundFile.read(file).firstFrames(44_100);
    Files.write(file, Arrays.copyOf(whole, whole.length * 3 / 5));
    assertThat(patch("", name, "").warnings()).singleElement().asString().contains(name, "cut off");
    assertThat(SoundFile.read(file).frames()).isBetween(2 * 44_100L, 6 * 44_100L);
    assertThat(SoundFile.read(file).firstFrames(44_100)).isDeepEqualTo(start);
    // Uncompressed samples have no checksum, so there it is the header that is damaged.
    int from = name.matches(".*(wav|aiff)") ? 12 : whole.length / 2;
    byte[] damaged = whole.clone();
    Arrays.fill(damaged, from, from + 900, (byte) 0x55);
    Files.write(file, damaged);
    assertThat(Piece.refusal("modules: {tape: {type: player, file: %s}}".formatted(name), folder))
        .contains("cannot use " + name);
    Random random = new Random(9);
    for (int round = 0; round < 150; round++) {
      Files.write(
          file,
          Damage.of(
              Arrays.copyOf(whole, round % 2 == 0 ? 200 : 12_000),
              random,
              "\0\0\0\0",
              "\377\377\377\377",
              "\177"));
      try {
        SoundFile sound = SoundFile.read(file);
        assertThat(sound.firstFrames(2000)).hasDimensions(sound.channels(), 2000);
      } catch (IOException e) {
        assertThat(e.getMessage()).matches("its? .*");
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "96000, 30000, 0",
    "96000, 24500, 0",
    "96000, 15000, 1",
    "44100, 18000, 1",
    "8000, 1000, 1"
  })
  void resamplingKeepsWhatFitsAndStopsWhatWouldAlias(int rate, int hertz, int kept)
      throws Exception {
    Program.require("ffmpeg");
    ffmpeg(
        "-f lavfi -i 'aevalsrc=0.5*sin(2*PI*%d*t):s=%d:d=1' -c pcm_f32le a.wav"
            .formatted(hertz, rate));
    try (Piece piece = new Piece(patch("", "a.wav", ""), Engine.Options.offline(1))) {
      Sound sound = piece.play(1).sound();
      assertThat(
              Sound.of(
                          48_000,
                          i ->
                              sound.samples[i] / 0.5
                                  - kept * Math.sin(2 * Math.PI * hertz * i / 48_000))
                      .cut(0.05, 0.9)
                      .level()
                  + 3)
          .isLessThan(-90);
    }
  }

  @Test
  void aLoopAndAResetMakeNoClickAndSpeedIsPitch() throws Exception {
    make(48_000, 1, 0.31, "a.wav");
    try (Piece piece = new Piece(patch("", "a.wav", ""), Engine.Options.offline(1))) {
      Sound sound = piece.at(30_000, "/tape/reset").at(48_000, "/tape/speed", 2).play(2).sound();
      assertThat(sound.cut(0.01, 2).click()).isLessThan(-40);
      assertThat(sound.cut(0.31, 0.5).errorAgainst(sound.cut(0.05, 0.24))).isLessThan(-140);
      assertThat(sound.cut(1.1, 2).centroid())
          .isCloseTo(2 * sound.cut(0, 0.6).centroid(), withinPercentage(1));
    }
  }

  @Test
  void aLongFileStreamsAndLoopsTheSameLiveAsOffline() throws Exception {
    make(48_000, 8, 7.5, "a.flac");
    assertMatchesFfmpeg("a.flac", 48_000, 8, -140);
    Path patch =
        Files.writeString(
            folder.resolve("p.yaml"),
            "modules: {tape: {type: player, file: a.flac, speed: 4, gain: -12}, out: {type: output, in: tape}}");
    Cli.succeed("render", patch, "--duration", 4, "--out", folder.resolve("render.wav"));
    LivePiece.soon()
        .untilAsserted(
            () -> {
              Cli.succeed(
                  "run",
                  patch,
                  "--duration",
                  4,
                  "--audio",
                  "none",
                  "--osc-port",
                  0,
                  "--record",
                  folder.resolve("live.wav"));
              assertThat(folder.resolve("live.wav"))
                  .hasSameBinaryContentAs(folder.resolve("render.wav"));
            });
  }

  @Test
  void anHourPlaysInASmallHeap() throws Exception {
    make(48_000, 2, 1, "a.wav");
    try (RandomAccessFile file = new RandomAccessFile(folder.resolve("a.wav").toFile(), "rw")) {
      byte[] second = Files.readAllBytes(folder.resolve("a.wav"));
      int data = new String(second, ISO_8859_1).indexOf("data");
      file.seek(data + 4);
      file.writeInt(Integer.reverseBytes(3600 * 192_000));
      file.seek(data + 8 + 3599 * 192_000L);
      file.write(second, data + 8, 192_000);
    }
    Files.writeString(
        folder.resolve("p.yaml"),
        "modules: {tape: {type: player, file: a.wav, loop: off}, meter: {type: level, in: tape, rate: 1, attack: 0, release: 0}}");
    try (Program render =
        new Program(
            folder,
            Map.of("CELLOPHONE_OPTS", "-Xms64m -Xmx64m"),
            Program.CELLOPHONE,
            "render",
            "p.yaml",
            "--duration",
            3600.5,
            "--threads",
            1,
            "--dump",
            "meter.raw=level.csv")) {
      assertThat(render.status()).as(render.err()).isZero();
    }
    assertThat(Files.readAllLines(folder.resolve("level.csv")).subList(3598, 3600))
        .satisfiesExactly(
            line -> assertThat(line).isEqualTo("0"), line -> assertThat(line).startsWith("0.28"));
  }

  @Test
  void alloyBlendsTwoRealRecordings() throws Exception {
    Path one = Samples.installed(RECORDINGS, "sonic-pi-samples").resolve("loop_amen_full.flac");
    Path two = RECORDINGS.resolve("guit_harmonics.flac");
    assertThat(SoundFile.read(one).channels()).isNotEqualTo(SoundFile.read(two).channels());
    List<Sound> sounds = new ArrayList<>();
    for (List<String> more :
        List.of(
            List.<String>of(),
            List.of("--set=/cells/rule=0", "--set=/cells/start=blank"),
            List.of("--set=/out/in=one"))) {
      Cli.succeed(
          Stream.concat(
                  more.stream(),
                  Stream.of(
                      "--duration=8",
                      "--bits=32",
                      "--out=" + folder.resolve("out.wav"),
                      "--set=/one/file=" + one,
                      "--set=/two/file=" + two,
                      "--set=/out/gain=-6"))
              .collect(
                  toCollection(
                      () ->
                          new ArrayList<>(
                              List.of("render", Configs.FOLDER.resolve("blend.yaml").toString()))))
              .toArray());
      sounds.add(Sound.read(folder.resolve("out.wav"), 1));
    }
    assertThat(sounds.get(0).errorAgainst(sounds.get(2))).isBetween(-20.0, 6.0);
    assertThat(sounds.get(1).errorAgainst(sounds.get(2))).isLessThan(-90);
  }
}
