package cellophone.synths;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import cellophone.formats.sound.SoundFile;
import cellophone.harness.Harness;
import cellophone.harness.ModuleUnderTest;
import cellophone.testing.Damage;
import cellophone.testing.Ffmpeg;
import cellophone.testing.Program;
import cellophone.testing.Refusals;
import cellophone.testing.Sound;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Compares the player's readers with ffmpeg's, on files that ffmpeg and SoX have written. */
class PlayerIT {
  @TempDir Path folder;

  private final Harness harness = new Harness();
  private Ffmpeg ffmpeg;

  @BeforeEach
  void useTheFolder() {
    harness.folder(folder);
    ffmpeg = new Ffmpeg(folder);
  }

  @AfterEach
  void closeTheFiles() {
    harness.close();
  }

  private void assertMatchesFfmpeg(String file, int rate, int channels, double error)
      throws Exception {
    ffmpeg.run("-i " + file + " -f f32le theirs.raw");
    byte[] theirs = Files.readAllBytes(folder.resolve("theirs.raw"));
    long frames = SoundFile.read(folder.resolve(file)).frames();
    // ffmpeg leaves the padding of a last Vorbis packet in, or takes too much out.
    assertThat(frames)
        .isCloseTo(theirs.length / 4L / channels, within(file.endsWith(".ogg") ? 1024L : 0));
    ModuleUnderTest player =
        harness
            .sampleRate(rate)
            .add("player", "loop: off, file: " + file)
            .play((double) frames / rate + 0.2);
    for (int c = 0; c < channels; c++) {
      float[] expected = Sound.decode(theirs, 4, true, channels, c).samples;
      Sound ours = Sound.of(player, c);
      assertThat(
              ours.errorAgainst(
                  new Sound(Arrays.copyOf(expected, (int) Math.min(frames, expected.length)))))
          .as("channel %d", c)
          .isLessThan(error);
      assertThat(ours.stream().skip(frames)).containsOnly(0.0);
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
    ffmpeg.writeSweeps(rate, channels, 1.37, options + " " + file);
    assertMatchesFfmpeg(file, rate, channels, error);
  }

  @Test
  void aFileThatIsLongEnoughToBeStreamedMatchesFfmpeg() throws Exception {
    ffmpeg.writeSweeps(48_000, 8, 7.5, "a.flac");
    assertMatchesFfmpeg("a.flac", 48_000, 8, -140);
  }

  @Test
  void oddlyBuiltWavFilesReadTheSame() throws Exception {
    ffmpeg.writeSweeps(48_000, 1, 0.5, "-c pcm_s24le plain.wav");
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
    ffmpeg.writeSweeps(44_100, 2, 8, name);
    Path file = folder.resolve(name);
    byte[] whole = Files.readAllBytes(file);
    float[][] start = SoundFile.read(file).firstFrames(44_100);
    Files.write(file, Arrays.copyOf(whole, whole.length * 3 / 5));
    assertThat(harness.add("cut", "player", "file: " + name).warnings())
        .singleElement()
        .asString()
        .contains(name, "cut off");
    assertThat(SoundFile.read(file).frames()).isBetween(2 * 44_100L, 6 * 44_100L);
    assertThat(SoundFile.read(file).firstFrames(44_100)).isDeepEqualTo(start);
    // Uncompressed samples have no checksum, so there it is the header that is damaged.
    int from = name.matches(".*(wav|aiff)") ? 12 : whole.length / 2;
    byte[] damaged = whole.clone();
    Arrays.fill(damaged, from, from + 900, (byte) 0x55);
    Files.write(file, damaged);
    assertThat(Refusals.of(() -> harness.add("damaged", "player", "file: " + name)))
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
    ffmpeg.run(
        "-f lavfi -i 'aevalsrc=0.5*sin(2*PI*%d*t):s=%d:d=1' -c pcm_f32le a.wav"
            .formatted(hertz, rate));
    Sound sound = Sound.of(harness.add("player", "file: a.wav").play(1));
    Sound error =
        Sound.of(
            48_000,
            i -> sound.samples[i] / 0.5 - kept * Math.sin(2 * Math.PI * hertz * i / 48_000));
    assertThat(error.cut(0.05, 0.9).level() + 3).isLessThan(-90);
  }

  @Test
  void aLoopAndAResetMakeNoClickAndSpeedChangesThePitch() throws Exception {
    ffmpeg.writeSweeps(48_000, 1, 0.31, "a.wav");
    ModuleUnderTest player = harness.add("player", "file: a.wav");
    Sound sound = Sound.of(player.at(30_000).fire("reset").at(48_000).set("speed", 2).play(2));
    assertThat(sound.cut(0.01, 2).click()).isLessThan(-40);
    assertThat(sound.cut(0.31, 0.5).errorAgainst(sound.cut(0.05, 0.24))).isLessThan(-140);
    assertThat(sound.cut(1.1, 2).centroid())
        .isCloseTo(2 * sound.cut(0, 0.6).centroid(), withinPercentage(1));
  }
}
