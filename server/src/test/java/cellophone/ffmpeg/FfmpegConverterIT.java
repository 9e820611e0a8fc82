package cellophone.ffmpeg;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.awaitility.Awaitility.await;

import cellophone.formats.sound.SoundConverter;
import cellophone.formats.sound.SoundFile;
import cellophone.harness.Harness;
import cellophone.harness.ModuleUnderTest;
import cellophone.testing.Ffmpeg;
import cellophone.testing.Program;
import cellophone.testing.Sound;
import cellophone.testing.WavBytes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FfmpegConverterIT {
  private static final Duration AMPLE = Duration.ofMinutes(2);

  @TempDir Path folder;
  @TempDir Path scratch;

  private String ffmpegFolder;

  @BeforeEach
  void findFfmpeg() {
    ffmpegFolder = Program.require("ffmpeg").getParent().toString();
  }

  private Path tone(double seconds, String options) throws Exception {
    new Ffmpeg(folder)
        .run("-f lavfi -i 'aevalsrc=0.5*sin(2*PI*440*t):s=48000' -t " + seconds + " " + options);
    return folder.resolve(options.replaceFirst(".* ", ""));
  }

  /** The length is exact where the format stores it. */
  @ParameterizedTest
  @CsvSource({
    "a.m4a, 0",
    "-c alac a.m4a, 0",
    "a.opus, 0",
    "a.caf, 0",
    "-c flac a.oga, 0",
    "-c pcm_s64le a.wav, 0",
    "a.mp2, 1200",
    "a.webm, 1200",
    "-c adpcm_ima_qt a.aiff, 64"
  })
  void aPlayerPlaysWhatOnlyFfmpegReads(String options, long slack) throws Exception {
    Path file = tone(0.5, options);
    assertThat(SoundFile.read(file).frames()).isBetween(24_000L, 24_000 + slack);
    try (Harness harness = new Harness().folder(folder)) {
      ModuleUnderTest player = harness.add("player", "file: " + file.getFileName()).play(0.4);
      assertThat(Sound.of(player).cut(0.1, 0.4).amplitude(440)).isBetween(0.47, 0.53);
      assertThat(player.warnings()).isEmpty();
    }
  }

  @Test
  void neitherTheNameNorATagMisleadsIt() throws Exception {
    String bytes = Files.readString(tone(0.5, "a.m4a"), ISO_8859_1);
    float[][] expected = SoundFile.read(folder.resolve("a.m4a")).firstFrames(24_000);
    for (String name : new String[] {"-y.m4a", "concat:a.m4a|a.m4a", "take %d, 'two'.mp3"}) {
      for (String tag : new String[] {"", WavBytes.id3("TIT2", "\0memo")}) {
        SoundFile sound =
            SoundFile.read(Files.writeString(folder.resolve(name), tag + bytes, ISO_8859_1));
        assertThat(sound.frames()).isEqualTo(24_000);
        assertThat(sound.firstFrames(24_000)).isDeepEqualTo(expected);
      }
    }
  }

  @Test
  void aChainOfOpusStreamsPlaysWholeAndASurroundFileKeepsItsLayout() throws Exception {
    String chain =
        Files.readString(tone(0.5, "a.opus"), ISO_8859_1)
            + Files.readString(tone(0.5, "-output_ts_offset 3600 b.opus"), ISO_8859_1);
    assertThat(
            SoundFile.read(Files.writeString(folder.resolve("chain.opus"), chain, ISO_8859_1))
                .frames())
        .isBetween(47_000L, 50_000L);
    assertThat(SoundFile.read(tone(0.1, "-ac 6 a.m4a")).speakers())
        .containsExactly("FL", "FR", "FC", "LFE", "BL", "BR");
  }

  @Test
  void aPlaylistDoesNotLeadItToAnotherFile() throws Exception {
    tone(0.2, "a.ts");
    FfmpegConverter converter = new FfmpegConverter(ffmpegFolder, scratch, AMPLE, 1 << 20);
    assertThat(converter.convert(folder.resolve("a.ts"), 0)).isPresent();
    for (String list :
        new String[] {
          "ffconcat version 1.0\nfile a.ts\n",
          "#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\na.ts\n#EXT-X-ENDLIST\n"
        }) {
      Path file = Files.writeString(folder.resolve("list.m3u8"), list);
      assertThatIOException()
          .isThrownBy(() -> converter.convert(file, 0))
          .withMessageContaining("not allowed");
      assertThatIOException()
          .isThrownBy(() -> SoundFile.read(file))
          .withMessageContaining("is a playlist");
    }
  }

  @Test
  void aFileIsConvertedAgainOnlyWhenItHasChangedAndNothingIsLeftBehind() throws Exception {
    FfmpegConverter converter = new FfmpegConverter(ffmpegFolder, scratch, AMPLE, 1 << 20);
    Path file = tone(0.1, "a.caf");
    SoundConverter.Wav first = converter.convert(file, 0).orElseThrow();
    assertThat(converter.convert(file, 0)).containsSame(first);
    assertThat(converter.convert(tone(0.2, "a.caf"), 0).orElseThrow().size())
        .isEqualTo(first.size() + 4 * 4800);
    assertThat(scratch).isEmptyDirectory();
  }

  @Test
  void tooMuchSoundAndAnUnreadableFileAreRefused() throws Exception {
    Path file = tone(6, "a.caf");
    FfmpegConverter converter = new FfmpegConverter(ffmpegFolder, scratch, AMPLE, 1_000_000);
    assertThatIOException()
        .isThrownBy(() -> converter.convert(file, 0))
        .withMessageContaining("more than the 1 MB");
    assertThat(scratch).isEmptyDirectory();
    Path unfinished =
        Files.writeString(folder.resolve("b.m4a"), "\0\0\0\20ftypM4A \0\0\0\0" + "\0".repeat(99));
    assertThatIOException()
        .isThrownBy(() -> SoundFile.read(unfinished))
        .withMessageContainingAll("M4A", "ffmpeg cannot read it: moov atom not found");
    assertThat(new FfmpegConverter(folder.toString(), scratch, AMPLE, 1).convert(file, 0))
        .isEmpty();
  }

  @Test
  void anFfmpegThatHangsIsEnded() throws IOException {
    Path program = Files.writeString(folder.resolve("ffmpeg"), "#!/bin/sh\nexec sleep 613\n");
    assertThat(program.toFile().setExecutable(true)).isTrue();
    FfmpegConverter converter =
        new FfmpegConverter(folder.toString(), scratch, Duration.ofSeconds(1), 1 << 20);
    assertThatIOException()
        .isThrownBy(() -> converter.convert(program, 0))
        .withMessageContaining("within 1 s");
    await()
        .until(
            () ->
                ProcessHandle.current()
                    .children()
                    .noneMatch(
                        child -> child.info().commandLine().orElse("").endsWith("sleep 613")));
    assertThat(scratch).isEmptyDirectory();
  }
}
