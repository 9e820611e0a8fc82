package cellophone.rehearsal;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.support.Json;
import cellophone.testing.LivePiece;
import cellophone.testing.Page;
import cellophone.testing.Program;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.chrome.ChromeDriver;

/** The report in a browser, and the command under a signal. */
class RehearsalIT {
  private static final String SHOW =
      """
      audio: {rate: 8000}
      modules:
        hum: {type: oscillator}
        out: {type: output, in: hum}
      scenes: {"<img src=x>": {/hum/gain: -96dB}, back: {/hum/gain: -12dB}}
      alerts: {silence: 5s}
      schedule:
        zone: UTC
        cues: [{at: "13:10", scene: "<img src=x>"}, {at: "13:20", scene: back}]
      """;

  @RegisterExtension static final Page page = new Page();

  @TempDir Path folder;

  @Test
  void thePageWorksFromAFolderOnAPhoneAndNamesStayText() throws Exception {
    Rehearsed show = Rehearsed.of(folder, SHOW, "--at", "2027-03-02", "--days", 1, "--excerpt", 5);
    assertThat(show.found()).containsExactly("silent 03-02T13:10");
    Path moved = Files.move(show.out(), folder.resolve("a copy"));
    ChromeDriver browser = page.browser();
    page.visit(moved.resolve("index.html").toUri().toString(), 360, 700);
    assertThat(browser.findElement(By.className("finding")).getText())
        .contains("in the scene '<img src=x>'", "--at 2027-03-02T13:09:57");
    assertThat(
            browser.executeAsyncScript(
                """
                  const done = arguments[0], clip = document.querySelector("audio");
                  clip.onloadedmetadata = () => done(Math.round(clip.duration));
                  clip.onerror = () => done(clip.error.message);
                  clip.preload = "auto";
                  clip.load();
                  """))
        .isEqualTo(15L);
    browser.findElement(By.cssSelector(".level .found")).click();
    assertThat(browser.findElement(By.id("hour")).getText())
        .contains("13:09:57 silent", "the cue /server/scene <img src=x>")
        .doesNotContain("12:00:00");
    assertThat(browser.executeScript("return document.querySelectorAll('[src=x]').length"))
        .isEqualTo(0L);
    assertThat(browser.executeScript("return document.documentElement.scrollWidth"))
        .isEqualTo(360L);
  }

  @Test
  void aSignalLeavesAReportOfWhatWasDone() throws Exception {
    Files.writeString(folder.resolve("p.yaml"), SHOW);
    try (Program program =
        new Program(
            folder,
            Map.of(),
            Program.CELLOPHONE,
            "rehearse",
            "p.yaml",
            "--at",
            "2027-03-02T13:00",
            "--days",
            3000,
            "--out",
            "out")) {
      LivePiece.soon()
          .until(() -> Files.exists(folder.resolve("out/media/finding-1-spectrogram.png")));
      program.signal("TERM");
      assertThat(program.status()).isEqualTo(143);
      assertThat(program.err()).contains("where it was stopped");
    }
    Json.Value report = Json.parse(Files.readString(folder.resolve("out/report.json")));
    assertThat(report.get("complete").isTrue()).isFalse();
    assertThat(report.get("findings").get(0).get("kind").text()).isEqualTo("silent");
    assertThat(Files.readString(folder.resolve("out/index.html")))
        .contains("The rest has not been rehearsed");
  }
}
