package cellophone.explore;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.takes.ShellLine;
import cellophone.testing.Cli;
import cellophone.testing.Configs;
import cellophone.testing.LivePiece;
import cellophone.testing.Page;
import cellophone.testing.Program;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;

class ExploreIT {
  @RegisterExtension static final Page page = new Page();

  @TempDir Path folder;

  /**
   * `script` gives it a terminal. A background job inherits an ignored SIGINT, which env undoes.
   */
  @Test
  void ctrlCAtATerminalLeavesAReportOfWhatWasDone() throws Exception {
    String command =
        ShellLine.of(List.of(Program.CELLOPHONE, "explore", Configs.FIRST.toString(), "--out=out"));
    try (Program explore =
        Program.withInput(
            folder,
            Map.of("TERM", "xterm"),
            Program.require("script"),
            "-qefc",
            "exec env --default-signal=INT " + command + " --takes=5000 --duration=1 --threads=1",
            "/dev/null")) {
      LivePiece.soon().until(() -> explore.out().matches("(?s).*\\b[1-9]\\d*/5000.*"));
      explore.type("\3");
      assertThat(explore.status()).isEqualTo(130);
      int done = new ObjectMapper().readTree(folder.resolve("out/takes.json").toFile()).size();
      assertThat(done).isBetween(1, 2500);
      assertThat(explore.out()).contains("Stopped after " + done + " of 5000 takes", "--seed ");
      assertThat(folder.resolve("out/index.html"))
          .content()
          .contains("Unfinished:</b> " + done + " of 5000");
    }
  }

  @Test
  void theSheetWorksOnAPhoneFromAFolderThatHasMoved() throws Exception {
    String name = "<img src=x onerror=alert(1)>";
    Path patch =
        Files.writeString(
            folder.resolve(name + ".yaml"),
            """
            modules:
              cells: {type: hodgepodge}
              hum: {type: oscillator}
              out: {type: output, in: hum}
            """);
    Cli.succeed(
        "explore",
        patch,
        "--vary=/hum/frequency=440,110,880," + name,
        "--duration=1",
        "--out=" + folder.resolve("out"));
    Path moved = Files.move(folder.resolve("out"), folder.resolve("elsewhere #1"));
    ChromeDriver browser = page.browser();
    page.visit(moved.resolve("index.html").toUri().toString(), 360, 700);
    assertThat(browser.findElement(By.tagName("h1")).getText()).isEqualTo("Takes of " + name);
    assertThat(browser.findElement(By.id("failed")).getText()).contains("Refused", name);
    assertThat(browser.executeScript("return document.documentElement.scrollWidth"))
        .isEqualTo(360L);
    assertThat(browser.executeScript("return [...document.images].map(i => i.naturalWidth)"))
        .isEqualTo(List.of(120L, 240L, 120L, 240L, 120L, 240L));

    browser.findElement(By.xpath("//option[.='brightness']")).click();
    assertThat(frequencies(browser)).containsExactly("880", "440", "110");
    browser.findElement(By.tagName("input")).click();
    assertThat(frequencies(browser)).containsExactly("110", "440", "880");

    assertThat(
            browser.executeAsyncScript(
                """
                  const done = arguments[0];
                  const [one, other] = document.querySelectorAll("audio");
                  one.loop = true;
                  one.play().then(() => other.play())
                    .then(() => done([one.paused, other.duration]), (error) => done("" + error));
                  """))
        .isEqualTo(List.of(true, 1L));
  }

  private static List<String> frequencies(ChromeDriver browser) {
    return browser.findElements(By.cssSelector("main .command")).stream()
        .map(WebElement::getText)
        .map(line -> line.replaceFirst(".*=", ""))
        .toList();
  }
}
