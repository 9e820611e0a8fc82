package cellophone.web;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.testing.LivePiece;
import cellophone.testing.Page;
import cellophone.testing.Sound;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.chrome.ChromeDriver;

/** What a real browser plays on each side when <b>listen</b> is pressed. */
class ListenIT {
  private static final String TONE =
      """
      modules:
        tone: {type: oscillator, waveform: sine, frequency: 500, gain: -20dB}
        out: {type: output, in: tone, channels: [1]}
      """;

  // The tone's amplitude at the near and the far ear, from a speaker of a stereo pair.
  private static final double NEAR = 0.0835;
  private static final double FAR = 0.0525;

  @RegisterExtension static final Page page = new Page();
  private static ChromeDriver browser;

  @TempDir Path folder;

  @BeforeAll
  static void open() {
    browser = page.browser();
  }

  private static void listen(LivePiece live) {
    browser.get(live.url("/"));
    browser.findElement(By.id("/tone/gain"));
    browser.executeScript(
        """
        const start = AudioBufferSourceNode.prototype.start;
        AudioBufferSourceNode.prototype.start = function (when) {
          window.heard = [0, 1].map((side) => [...this.buffer.getChannelData(side)]);
          start.call(this, when);
        };""");
    browser.findElement(By.id("listen")).click();
  }

  private static void awaitEars(double... amplitudes) {
    LivePiece.soon()
        .untilAsserted(
            () -> {
              List<?> sides = (List<?>) browser.executeScript("return window.heard ?? []");
              assertThat(sides.stream().mapToDouble(side -> amplitude((List<?>) side)).toArray())
                  .containsExactly(amplitudes, within(0.001));
            });
  }

  private static double amplitude(List<?> samples) {
    return Sound.of(samples.size(), i -> ((Number) samples.get(i)).doubleValue()).amplitude(500);
  }

  @Test
  void plainStereoIsKeptUntilAReloadPlacesTheSpeakersAndMovesThem() throws Exception {
    Path file = Files.writeString(folder.resolve("piece.yaml"), TONE);
    try (LivePiece live = LivePiece.ofFile(file, options -> {})) {
      listen(live);
      LivePiece.soon()
          .until(() -> browser.findElement(By.id("health")).getText().contains("-24 LUFS"));
      awaitEars(0.1, 0);
      Files.writeString(file, TONE + "speakers: [[0, 0], [4, 0]]");
      awaitEars(NEAR, FAR);
      Files.writeString(file, TONE + "speakers: [[4.0, 0], [0, 0]]");
      awaitEars(FAR, NEAR);
    }
  }

  @Test
  void aBinauralRunDoesNotGoThroughTheHeadTwice() throws Exception {
    Path file =
        Files.writeString(folder.resolve("piece.yaml"), TONE + "speakers: [[0, 0], [4, 0]]");
    try (LivePiece live = LivePiece.ofFile(file, options -> options.binaural = true)) {
      listen(live);
      awaitEars(NEAR, FAR);
    }
  }
}
