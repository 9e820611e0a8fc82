package cellophone.synths;

import static cellophone.testing.WavBytes.data;
import static cellophone.testing.WavBytes.format;
import static cellophone.testing.WavBytes.hex;
import static cellophone.testing.WavBytes.loop;
import static cellophone.testing.WavBytes.wav;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.harness.Harness;
import cellophone.harness.ModuleUnderTest;
import cellophone.testing.Sound;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.IntUnaryOperator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LoopPointsTest {
  @TempDir Path folder;

  private final Harness harness = new Harness();

  @AfterEach
  void closeTheFiles() {
    harness.close();
  }

  /** Noise, so that no frame can pass for another. */
  private static int sample(int frame) {
    return (frame * frame * 0x9E37_79B1 + frame * 77_777) >> 17;
  }

  private ModuleUnderTest player(String file, String settings) throws Exception {
    Files.writeString(folder.resolve("a.wav"), file, ISO_8859_1);
    return harness.folder(folder).add("player", "file: a.wav" + settings);
  }

  private static String file(int frames, int channels, String loop) {
    return wav(format(channels, 0), data(frames, channels, (i, c) -> sample(i)), loop);
  }

  /** The function gives the frame of the file for each sample of the sound, or -1 for silence. */
  private static void assertPlays(ModuleUnderTest player, IntUnaryOperator frame) {
    Sound sound = Sound.of(player, 0);
    assertThat(sound.samples).isNotEmpty();
    assertThat(
            sound.errorAgainst(
                Sound.of(
                    sound.samples.length,
                    i -> frame.applyAsInt(i) < 0 ? 0 : sample(frame.applyAsInt(i)) / 32_768.0)))
        .isLessThan(-140);
  }

  /** With eight channels, only 288,000 frames from the start and from the loop's are in memory. */
  @ParameterizedTest
  @CsvSource({
    "1, 9000, 0, 4000, 0.5",
    "1, 9000, 3001, 3101, 0.5",
    "8, 400000, 1000, 2000, 0.5",
    "8, 400000, 300000, 310000, 7",
    "8, 400000, 50000, 390000, 23"
  })
  void itPlaysUpToTheLoopAndThenRoundIt(
      int channels, int frames, int start, int end, double seconds) throws Exception {
    ModuleUnderTest player =
        player(file(frames, channels, loop(0, start, end - 1)), ", loop-points: on");
    assertPlays(player.play(seconds), i -> i < end ? i : start + (i - start) % (end - start));
    assertThat(player.warnings()).isEmpty();
  }

  /** The first 10 ms fade in. With eight channels the file is read as it plays. */
  @ParameterizedTest
  @CsvSource({
    "1, 8000, 0.25, off, 2000, 1",
    "1, 8000, 0, on, 7999, -1",
    "1, 8000, 0.25, on, 1999, -1",
    "8, 400000, 0.9, off, 360000, 1",
    "8, 400000, 0.1, on, 39999, -1"
  })
  void itStartsAtItsPositionAndLoopsInEitherDirection(
      int channels, int frames, double position, String reverse, int first, int direction)
      throws Exception {
    String settings = ", crossfade: 0, position: %s, reverse: %s".formatted(position, reverse);
    Sound sound = Sound.of(player(file(frames, channels, ""), settings).play(4), 0);
    Sound exact =
        Sound.of(
            sound.samples.length,
            i ->
                sample(Math.floorMod(first + direction * i, frames))
                    / 32_768.0
                    * Math.min(1, (i + 1) / 480.0));
    assertThat(sound.errorAgainst(exact)).isLessThan(-130);
  }

  /** Each change waits for a fade of 10 ms, to the end of a block. */
  @Test
  void aNewPositionIsJumpedToAndReverseTurnsRoundOnTheSpot() throws Exception {
    ModuleUnderTest player = player(file(400_000, 8, ""), "");
    player.at(2560).set("position", 0.5).at(25_600).set("reverse", true).play(1);
    float[] heard = Sound.of(player, 0).samples;
    int turn = 200_000 + 26_112 - 3072;
    for (int i = 4000; i < heard.length; i = i == 25_599 ? 27_000 : i + 1) {
      int frame = i < 25_600 ? 200_000 + i - 3072 : turn - 1 - (i - 26_112);
      assertThat(heard[i]).isEqualTo(sample(frame) / 32_768f);
    }
  }

  @Test
  void inReverseItPlaysBackToTheLoopAndThenRoundIt() throws Exception {
    ModuleUnderTest player =
        player(file(9000, 1, loop(0, 2000, 5999)), ", loop-points: on, reverse: on");
    float[] heard = Sound.of(player.play(0.5), 0).samples;
    for (int i = 480; i < heard.length; i++) {
      assertThat(heard[i])
          .isEqualTo(sample(i < 7000 ? 8999 - i : 5999 - (i - 7000) % 4000) / 32_768f);
    }
  }

  @Test
  void switchingTheLoopOffPlaysTheRestAndOnAgainReturnsToIt() throws Exception {
    ModuleUnderTest player = player(file(20_000, 1, loop(0, 2000, 5999)), ", loop-points: on");
    player.at(8000).set("loop", false).at(16_000).set("loop", true).play(1);
    assertPlays(player, i -> i < 6000 ? i : i < 24_000 ? i - 4000 : 2000 + i % 4000);
  }

  @Test
  void aCrossfadeBlendsTheEndOfTheLoopWithItsStart() throws Exception {
    String ramp = wav(format(1, 0), data(9600, 1, (i, c) -> 3 * i), loop(0, 2400, 7199));
    Sound sound = Sound.of(player(ramp, ", loop-points: on, crossfade: 0.025").play(0.3));
    for (int i = 7200; i < 9600; i++) {
      assertThat(sound.samples[i]).isEqualTo(3 * (i - 3600) / 32_768f);
      assertThat(sound.samples[i - 1200] - sound.samples[i - 1201]).isBetween(-0.002f, 0.002f);
    }
  }

  @Test
  void aVoiceLoopsIfItFollowsThePoints() throws Exception {
    harness.inVoice();
    assertPlays(
        player(file(3000, 1, loop(0, 1000, 1999)), ", loop-points: on").play(0.2),
        i -> i < 1000 ? i : 1000 + i % 1000);
  }

  @Test
  void pointsThatAreNotFollowedAreMentioned() throws Exception {
    ModuleUnderTest player = player(file(9600, 1, loop(0, 0, 4799)), ", crossfade: 0");
    assertThat(player.warnings())
        .singleElement()
        .asString()
        .contains("loop points from 0.00 s to 0.10 s", "loop-points");
    assertPlays(player.play(0.5), i -> i % 9600);
  }

  @ParameterizedTest
  @CsvSource({
    "0, 499, off, ''",
    "1, 499, on, played forward",
    "0, 5000, on, has no loop points",
    "0, 1000, on, ''"
  })
  void onlyWhatCannotBeDoneAsAskedGetsAWarning(int type, int last, String follow, String words)
      throws Exception {
    String warnings =
        String.join(
            "", player(file(1000, 1, loop(type, 10, last)), ", loop-points: " + follow).warnings());
    assertThat(warnings).contains(words);
    assertThat(warnings.isEmpty()).isEqualTo(words.isEmpty());
  }

  @Test
  void anAiffFileLoopsBetweenItsMarkers() throws Exception {
    String samples = data(256, 1, (i, c) -> Short.reverseBytes((short) sample(i))).substring(8);
    String aiff =
        "FORM\0\0\0\0AIFFCOMM"
            + hex("00000012 0001 00000100 0010 400ebb80000000000000")
            + "SSND"
            + hex("00000208 00000000 00000000")
            + samples
            + "MARK"
            + hex("00000016 0002 0007 00000032 02 6162 00 0009 000000c8 03 656e64")
            + "INST"
            + hex("00000014 3c00007f017f0000 0001 0007 0009 0000 0000 0000");
    assertPlays(
        player(aiff, ", loop-points: on").play(0.1), i -> i < 200 ? i : 50 + (i - 50) % 150);
  }
}
