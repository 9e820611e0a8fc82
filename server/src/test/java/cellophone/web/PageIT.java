package cellophone.web;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.patch.BadPatch;
import cellophone.testing.Cli;
import cellophone.testing.Configs;
import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.Page;
import cellophone.testing.ShiftedTime;
import cellophone.testing.Sound;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.interactions.Actions;

/** The page and the projector view, in a real browser. */
class PageIT {
  private static final String PATCH =
      """
      modules:
        cells: {type: voter, states: 7, width: 20, height: 10, rate: 0, start: blank}
        keys: {type: voices}
        out: {type: output, in: keys}
      """;

  @RegisterExtension static final Page page = new Page();
  private static ChromeDriver browser;

  @TempDir Path folder;

  @BeforeAll
  static void open() {
    browser = page.browser();
  }

  private static void visit(LivePiece live, String path, int width, int height) {
    page.visit(live.url(path), width, height);
  }

  private static void awaitValue(OscClient client, String stream, double value, double tolerance) {
    LivePiece.soon()
        .pollInterval(Duration.ofMillis(1))
        .until(() -> Math.abs((float) client.next(stream).get(1) - value) < tolerance);
  }

  @Test
  void controlsWorkBothWaysByPointerAndKeyboard() throws IOException {
    // A saw that stands still gives its phase as its value.
    String saw = "  saw: {type: lfo, waveform: saw, frequency: 0}\n";
    try (LivePiece live = LivePiece.of(PATCH + saw);
        OscClient client = live.client()) {
      visit(live, "/", 1280, 1200);
      LivePiece.soon()
          .until(() -> "0".equals(page.element("number/keys/gain").getDomProperty("value")));
      client.send("/server/subscribe", "/saw/values");
      page.element("/saw/phase").sendKeys(Keys.PAGE_UP);
      awaitValue(client, "/saw/values", 0.1, 0.001);
      new Actions(browser).moveToElement(page.element("/saw/phase")).click().perform();
      awaitValue(client, "/saw/values", 0.5, 0.03);
      client.send("/cells/edges", "dead").send("/keys/sustain", 0.25f).send("/server/mute", 1);
      LivePiece.soon()
          .until(
              () ->
                  "dead".equals(page.element("/cells/edges").getDomProperty("value"))
                      && "250".equals(page.element("/keys/sustain").getDomProperty("value"))
                      && "true"
                          .equals(page.element("/server/mute").getDomAttribute("aria-pressed")));
      page.element("more/cells/").click();
      page.element("/cells/width").sendKeys(Keys.chord(Keys.CONTROL, "a"), "33", Keys.ENTER);
      LivePiece.soon()
          .ignoreExceptions()
          .until(
              () ->
                  "33"
                      .equals(
                          browser
                              .findElement(By.cssSelector("canvas.cells"))
                              .getDomProperty("width")));
    }
  }

  @Test
  void theBarIsShownAndTheTempoIsTypedTappedAndStopped() throws IOException {
    String dice = "  dice: {type: logistic, rate: 2/beat}\ntempo: {bpm: 400, beats: 3}\n";
    try (LivePiece live = LivePiece.of(PATCH + dice);
        OscClient client = live.client()) {
      visit(live, "/", 390, 844);
      WebElement bpm = page.element("tempo-bpm");
      LivePiece.soon().until(() -> "400".equals(bpm.getDomProperty("value")));
      page.element("tempo-stop").click();
      client.send("/server/subscribe", "/server/playing");
      LivePiece.soon().until(() -> client.next("/server/playing").whole(0) == 0);
      bpm.sendKeys(Keys.chord(Keys.CONTROL, "a"), "20,5", Keys.ENTER);
      LivePiece.soon().until(() -> "20.5".equals(bpm.getDomProperty("value")));
      client.send("/server/position", 301);
      page.element("tempo-stop").click();
      LivePiece.soon()
          .until(() -> page.element("tempo-position").getText().matches("10\\d\\.[1-3]"));

      WebElement rate = page.element("number/dice/rate");
      assertThat(rate.getDomProperty("value")).isEqualTo("2/beat");
      page.element("/dice/rate").sendKeys(Keys.ARROW_RIGHT);
      LivePiece.soon().until(() -> "4/beat".equals(rate.getDomProperty("value")));
      page.element("/dice/rate").sendKeys(Keys.HOME);
      LivePiece.soon().until(() -> rate.getDomProperty("value").endsWith(" beats"));

      LivePiece.soon()
          .until(
              () -> {
                page.element("tempo-tap").click();
                return !"20.5".equals(bpm.getDomProperty("value"));
              });
    }
  }

  @Test
  void theFormIsShownAndSteered() throws IOException {
    String form = "form: {Dawn: {lasts: forever}, thick: {lasts: 2h}, hush: {lasts: 1h}}";
    By current = By.cssSelector("#form [aria-pressed=true]");
    try (LivePiece live = LivePiece.of(PATCH + form)) {
      visit(live, "/", 390, 844);
      assertThat(browser.findElement(current).getText()).isEqualTo("Dawn");
      LivePiece.soon().until(() -> page.element("form-remaining").getText().equals("stays"));
      browser.findElement(By.cssSelector("[data-section=thick]")).click();
      LivePiece.soon().until(() -> page.element("form-remaining").getText().startsWith("1:59:"));
      page.element("form-next").click();
      LivePiece.soon().until(() -> browser.findElement(current).getText().equals("hush"));
      page.screenshot("form");
    }
  }

  private static final String WOOD =
      """
      groups:
        tree:
          takes: {in: grid, place: 1, pitch: 110Hz}
          modules:
            cut:   {type: crop, in: in, width: 4, height: 4, x: "= 4 * (place - 1)"}
            bins:  {type: histogram, in: cut}
            tones: {type: partials, in: bins, fundamental: {from: pitch}}
            saw:   {type: lfo, copies: 2, waveform: saw, frequency: 0}
            voice: {type: additive, in: tones}
      modules:
        cells: {type: cyclic, states: 4, width: 16, height: 4, rate: 2}
        wood:  {type: tree, copies: 4, in: cells, place: "= n", pitch: "= 55 * n"}
        out:   {type: output, in: wood}
      """;

  private static void pick(String card, String copy) {
    page.element("copy/" + card).findElement(By.xpath("option[.='" + copy + "']")).click();
  }

  @Test
  void copiesOfAGroupAreOneCardThatSetsAllOrOneAndStaysOpen() throws Exception {
    Path file = Files.writeString(folder.resolve("wood.yaml"), WOOD);
    try (LivePiece live = LivePiece.ofFile(file, options -> {});
        OscClient client = live.client()) {
      visit(live, "/", 390, 2000);
      page.awaitAll("#graph text", "textContent", "cells", "wood ×4", "out", "server");
      page.awaitAll("#graph path", "tagName", "path", "path", "path");
      page.awaitAll(
          "#module-wood .spread", "textContent", "1 to 4 in the copies", "55 to 220 in the copies");
      assertThat(browser.findElements(By.cssSelector("#module-wood canvas"))).hasSize(4);

      page.element("inside/wood").findElement(By.tagName("summary")).click();
      client
          .send("/server/subscribe", "/wood4/saw2/values")
          .send("/server/subscribe", "/wood3/saw1/values");
      page.element("/wood/saw/phase").sendKeys(Keys.PAGE_UP);
      awaitValue(client, "/wood4/saw2/values", 0.1, 0.001);
      awaitValue(client, "/wood3/saw1/values", 0.1, 0.001);

      pick("wood", "wood3");
      pick("wood3/saw", "saw1");
      page.element("/wood3/saw1/phase").sendKeys(Keys.PAGE_UP);
      awaitValue(client, "/wood3/saw1/values", 0.2, 0.001);
      awaitValue(client, "/wood4/saw2/values", 0.1, 0.001);
      browser.executeScript("arguments[0].scrollIntoView()", page.element("module-wood3/cut"));
      page.awaitAll("#module-wood canvas[data-generation]", "ariaLabel", "/wood3/cut/grid");

      Files.writeString(file, WOOD.replace("copies: 4", "copies: 3"));
      page.awaitAll("#graph .folded text", "textContent", "wood ×3");
      page.awaitAll("[id='/wood3/saw1/phase']", "value", "200");
      browser.navigate().refresh();
      page.awaitAll("[id='/wood3/saw1/phase']", "value", "200");
      assertThat(browser.executeScript("return document.documentElement.scrollWidth"))
          .isEqualTo(390L);
      page.awaitAll("#toast", "hidden", true);
    }
  }

  @Test
  void aFormulaIsShownAndEditedWithItsSpaces() throws IOException {
    String modules =
        """
          both: {type: formula, of: ["max(1, 2)", 3 < 4]}
          wave: {type: lfo, phase: {from: both / 8}}
        """;
    try (LivePiece live = LivePiece.of(PATCH + modules);
        OscClient client = live.client()) {
      visit(live, "/", 390, 2000);
      LivePiece.soon()
          .until(() -> "max(1, 2); 3 < 4".equals(page.element("/both/of").getDomProperty("value")));
      assertThat(page.element("number/wave/phase").findElement(By.xpath("..")).getText())
          .contains("from both / 8");
      page.element("/both/of")
          .sendKeys(Keys.chord(Keys.CONTROL, "a"), "min(5, 7) + 1; wave", Keys.ENTER);
      client.send("/server/subscribe", "/both/values");
      awaitValue(client, "/both/values", 6, 0.001);
    }
  }

  @Test
  void aCellIsPaintedAndANoteIsPlayedAndHeard() throws IOException {
    try (LivePiece live = LivePiece.of(PATCH);
        OscClient client = live.client()) {
      visit(live, "/", 390, 2000);
      WebElement canvas = browser.findElement(By.cssSelector("canvas[data-generation]"));
      client.send("/server/subscribe", "/cells/grid").next("/cells/show");
      new Actions(browser)
          .moveToElement(canvas, canvas.getSize().width / 8, canvas.getSize().height / 4)
          .click()
          .perform();
      List<Object> cells = client.next("/cells/grid").arguments().subList(4, 204);
      assertThat(cells.indexOf(3)).isEqualTo(7 * 20 + 12).isEqualTo(cells.lastIndexOf(3));
      browser.executeScript(
          """
          const start = AudioBufferSourceNode.prototype.start;
          AudioBufferSourceNode.prototype.start = function (when) {
            window.heard = [...(window.heard ?? []), ...this.buffer.getChannelData(0)].slice(-9600);
            start.call(this, when);
          };""");
      page.element("listen").click();
      new Actions(browser)
          .clickAndHold(page.element("/keys/note").findElement(By.cssSelector("[aria-label=A4]")))
          .perform();
      LivePiece.soon()
          .untilAsserted(
              () -> {
                List<?> heard = (List<?>) browser.executeScript("return window.heard ?? []");
                assertThat(heard).hasSize(9600);
                assertThat(
                        Sound.of(9600, i -> ((Number) heard.get(i)).doubleValue()).amplitude(440))
                    .isGreaterThan(0.1);
              });
      new Actions(browser).release().perform();
      LivePiece.soon()
          .until(
              () ->
                  (Boolean)
                      browser.executeScript("return window.heard.every((sample) => sample === 0)"));
      assertThat(browser.executeScript("return document.documentElement.scrollWidth"))
          .as("nothing sticks out of a phone")
          .isEqualTo(390L);
    }
  }

  @Test
  void markupStaysText() throws IOException {
    String markup = "<img src=x onerror=alert(1)>";
    try (LivePiece live =
        new LivePiece(
            Configs.read(
                Files.writeString(folder.resolve(markup + ".yaml"), "osc: {port: 0}\n" + PATCH)))) {
      visit(live, "/", 1280, 1200);
      page.element("/cells/keep").sendKeys(Keys.chord(Keys.CONTROL, "a"), "<b>x</b>", Keys.ENTER);
      LivePiece.soon().until(() -> page.element("toast").getText().contains("'<b>x</b>'"));
      assertThat(page.element("title").getText()).isEqualTo(markup);
      assertThat(browser.executeScript("return document.querySelectorAll('img, b').length"))
          .isEqualTo(0L);
    } catch (BadPatch e) {
      throw new AssertionError(e);
    }
  }

  @Test
  void theProjectorDrawsTheDumpPixelForPixelAndFindsTheServerAgain() throws IOException {
    String cells =
        """
        groups: {tree: {modules: {cells: {type: voter, width: 300, height: 240, rate: 20, generations: 12}}}}
        modules: {wood: {type: tree, copies: 2}}
        """;
    Cli.succeed(
        "render",
        Files.writeString(folder.resolve("p.yaml"), cells),
        "--duration",
        1,
        "--dump",
        "wood2.cells=" + folder.resolve("last.png"));
    BufferedImage dump = ImageIO.read(folder.resolve("last.png").toFile());
    int port;
    try (LivePiece live = LivePiece.of("seed: 2\n" + cells)) {
      port = live.session.httpPort();
      visit(live, "/view/wood2/cells?palette=grey&crop=20,10,280,220", 560, 440);
      WebElement canvas = browser.findElement(By.cssSelector("canvas[data-generation='12']"));
      assertThat(canvas.getCssValue("cursor")).isEqualTo("none");
    }
    try (LivePiece again = LivePiece.of("http: {port: %d}\n".formatted(port) + cells)) {
      again.play(1);
      LivePiece.soon()
          .until(
              () -> {
                BufferedImage screen = page.screen();
                return IntStream.range(0, 560 * 440)
                    .allMatch(
                        i ->
                            (screen.getRGB(i % 560, i / 560) & 0xFFFFFF)
                                == 0x010101
                                    * dump.getRaster()
                                        .getSample(20 + i % 560 / 2, 10 + i / 560 / 2, 0));
              });
    }
  }

  @Test
  void theProjectorWaitsForTheMomentThatAGenerationIsHeard() throws IOException {
    // The server's clock is far from the browser's, and it sends a second early.
    try (LivePiece live =
        new LivePiece(
            "audio: {lookahead: 1s}\nmodules: {cells: {type: cyclic, rate: 20, revive: off}}",
            null,
            new ShiftedTime().set(Instant.parse("2031-05-05T00:00:00Z")))) {
      visit(live, "/view/cells?delay=500ms", 600, 600);
      WebElement canvas = browser.findElement(By.cssSelector("canvas[data-generation]"));
      live.play(2);
      LivePiece.soon()
          .untilAsserted(
              () ->
                  assertThat(
                          Long.parseLong(canvas.getDomAttribute("data-generation"))
                              - live.engine().time() / 2400)
                      .isBetween(-13L, -9L));
    }
  }

  /** Leaves the screenshots in {@code target}. */
  @ParameterizedTest
  @CsvSource({
    "hodgepodge, 1440, 900",
    "hodgepodge, 390, 844",
    "camus, 1440, 1100",
    "timbre-lorenz, 1440, 900"
  })
  void everyVisibleViewOfAPieceIsDrawn(String piece, int width, int height) throws IOException {
    try (LivePiece live = LivePiece.of(Files.readString(Configs.FOLDER.resolve(piece + ".yaml")))) {
      visit(live, "/", width, height);
      live.play(Double.parseDouble(System.getProperty("screenshot.seconds", "1")));
      LivePiece.soon()
          .until(
              () ->
                  (Boolean)
                      browser.executeScript(
                          """
          const shown = [...document.querySelectorAll('#module-cells canvas, #module-life canvas, #module-one canvas, #module-server canvas')]
            .filter((canvas) => canvas.getBoundingClientRect().top < innerHeight);
          return shown.length > 0 && shown.every((canvas) => canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data.some((byte) => byte > 0));"""));
      page.screenshot("%s-%d".formatted(piece, width));
    }
  }
}
