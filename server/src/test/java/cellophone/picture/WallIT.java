package cellophone.picture;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.measures.FlashCounter;
import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.Page;
import cellophone.testing.Piece;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Path;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.openqa.selenium.By;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.interactions.Actions;

/** The wall in a real browser. */
class WallIT {
  private static final int WIDTH = 500;
  private static final int HEIGHT = 200;

  /**
   * Stops the page's picture at 1.25 s, and gives each generation the time that it has in a render.
   */
  private static final String STOP_THE_CLOCK =
      """
      const { WallPicture } = await import("/.page/wall-picture.js");
      const { add, at } = WallPicture.prototype;
      let adding = false;
      WallPicture.prototype.add = function (frame, _, look) {
        adding = true;
        add.call(this, frame, frame.generation / 5, look);
        adding = false;
      };
      WallPicture.prototype.at = function (time, look) {
        return at.call(this, adding ? time : 1.25, look);
      };""";

  /** Keeps the wall's mean colour at each animation frame, and every text that it shows. */
  private static final String RECORD =
      """
      window.seen = { colours: [], texts: [] };
      const sample = new OffscreenCanvas(24, 24).getContext("2d", { willReadFrequently: true });
      (function record() {
        requestAnimationFrame(record);
        const canvas = document.getElementById("cells");
        sample.clearRect(0, 0, 24, 24);
        sample.drawImage(canvas, 0, 0, 24, 24);
        const greens = sample.getImageData(0, 0, 24, 24).data.filter((_, i) => i % 4 === 1);
        const mean = greens.reduce((sum, each) => sum + each, 0) / greens.length;
        seen.colours.push([performance.now() / 1000, Math.round(mean * Number(canvas.style.opacity))]);
        if (document.body.innerText.trim()) seen.texts.push(document.body.innerText);
      })();""";

  @RegisterExtension static final Page page = new Page();
  private static ChromeDriver browser;

  @TempDir Path folder;

  @BeforeAll
  static void open() {
    browser = page.browser();
  }

  private static int[] screen() throws IOException {
    BufferedImage screen = page.screen();
    return screen.getRGB(0, 0, WIDTH, HEIGHT, null, 0, WIDTH);
  }

  private static void await(String selector) {
    browser.findElement(By.cssSelector(selector));
  }

  /** Each is caught a quarter of the way into its last generation. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          life, width: 40, height: 20 | trails: 2s, marks: spots | crop=3,2,30,15&fit=cover
          hodgepodge, preset: spiral, width: 47, height: 23 | colours: ['#001020', '#ff8040', '#fff'], brightness: 0.8, trails: 1s | fit=contain
          cyclic, width: 9, height: 6, depth: 5 | colours: wheel, edges: cells, marks: spots, mark-colour: '#0f0' | fit=fill
          elementary, width: 60, start: random | colours: paper | crop=10,0,40,1
          """)
  void chromiumDrawsWhatTheVideoHolds(String cells, String view, String options) throws Exception {
    String yaml =
        """
        modules:
          cells: {type: %s, rate: 5, generations: 6, revive: off, running: %%s}
          spots: {type: sequence, frames: [[0.3, 0.45, 0.7, 0.5, -1, -1]]}
          wall: {type: view, in: cells, %s}
        """
            .formatted(cells, view);
    Path video = folder.resolve("wall.mkv");
    String size = WIDTH + "x" + HEIGHT;
    Videos.render(
        video,
        yaml.formatted("on"),
        "--duration=1.5",
        "--fps=2",
        "--size=" + size,
        "--view=wall?" + options);
    int[] expected = Videos.pictures(video, WIDTH, HEIGHT).get(2);
    assertThat(IntStream.of(expected).distinct().count()).isGreaterThan(100);

    try (LivePiece live = LivePiece.of(yaml.formatted("off"));
        OscClient client = live.client()) {
      page.visit(live.url("/view/wall?webgl=on&" + options), WIDTH, HEIGHT);
      await("canvas[data-painter=webgl][data-generation='0']");
      browser.executeScript("return (async () => {%s})()".formatted(STOP_THE_CLOCK));
      client.send("/cells/running", "on");
      await("canvas[data-generation='6'][style*='opacity: 1;']");
      int[] drawn = screen();
      IntSummaryStatistics differences =
          IntStream.range(0, drawn.length)
              .map(i -> Videos.distance(drawn[i], expected[i]))
              .summaryStatistics();
      assertThat(differences.getMax()).isLessThanOrEqualTo(2);
      assertThat(differences.getAverage()).isLessThan(0.6);
    }
  }

  /** This Chromium has no graphics card. */
  @Test
  void withoutFastWebGlACanvasDrawsTheViewOnTheWallAndOnItsPanel() throws Exception {
    String yaml =
        """
        modules:
          cells: {type: life, width: 10, height: 4, start: blank, rate: 0}
          spots: {type: sequence, frames: [[0.75, 0.375]]}
          wall:  {type: view, in: cells, colours: ['#002040', '#ff8040'], brightness: 0.5,
                  marks: spots, mark-colour: '#00c800'}
        """;
    try (LivePiece live = LivePiece.of(yaml);
        OscClient client = live.client()) {
      client.send("/cells/paint", 1, 1, 1);
      page.visit(live.url("/view/wall"), WIDTH, HEIGHT);
      await("canvas[data-painter=canvas][style*='opacity: 1;']");
      int[] drawn = screen();
      int[] expected = {
        0x001020, 0x804020, 0x001020, 0x001020, 0x001020, 0x001020, 0x002d15, 0x006400
      };
      for (int x = 0; x < expected.length; x++) {
        assertThat(Videos.distance(drawn[75 * WIDTH + 50 * x + 5], expected[x])).isLessThan(2);
      }
      assertThat(browser.findElement(By.tagName("body")).getText()).isEmpty();
      new Actions(browser).sendKeys(" ").perform();
      assertThat(browser.findElement(By.id("message")).getText()).contains("no fast WebGL");

      page.visit(live.url("/"), 1000, 900);
      browser.switchTo().frame(browser.findElement(By.cssSelector("#module-wall iframe")));
      awaitLit();
    }
  }

  private static void awaitLit() {
    await("canvas[style*='opacity: 1;']");
  }

  private static void awaitDark() {
    await("canvas[style*='opacity: 0;']");
  }

  private static FlashCounter flashes() {
    FlashCounter counter = new FlashCounter();
    for (Object each : (List<?>) browser.executeScript("return seen.colours")) {
      List<?> sample = (List<?>) each;
      int grey = 0x010101 * ((Number) sample.get(1)).intValue();
      counter.add(((Number) sample.get(0)).doubleValue(), new int[] {grey}, 1, 1);
    }
    return counter;
  }

  private static void reload(LivePiece live, String yaml) throws Exception {
    live.session.controller().reloader().reload(Piece.patch(yaml).source());
  }

  /** Each cell swings between black and white, while the whole grid keeps its grey. */
  @Test
  void onlyTheCellsFlashTheWallThroughReloadsBadCropsClosingAndReconnects() throws Exception {
    String yaml =
        """
        osc: {port: 0}
        http: {port: %d, token: a-long-secret}
        schedule: {fade: 0.1s}
        modules:
          cells: {type: life, rule: B1357/S1357, density: 0.5, width: 101, height: 53, rate: 12}
          wall: {type: view, in: cells, colours: grey, edges: cells, blend: off}
        """;
    int port;
    try (LivePiece live = LivePiece.of(yaml.formatted(0));
        OscClient client = live.client()) {
      port = live.session.httpPort();
      String good = yaml.formatted(0);
      String address = "/view/wall?crop=50,0,50,50&token=a-long-secret";
      page.visit(live.url(address), WIDTH, HEIGHT);
      await("canvas[data-painter=canvas]");
      browser.executeScript(RECORD);
      awaitLit();
      reload(live, good.replace("width: 101", "width: 107"));
      live.play(0.3);
      reload(live, good.replace("width: 101, height: 53", "width: 51, height: 3"));
      awaitDark();
      reload(live, good);
      awaitLit();
      reload(live, good.replace("wall:", "other:"));
      live.play(0.3);
      reload(live, good);
      client.send("/server/open", "no");
      awaitDark();
      client.send("/server/open", "yes");
      awaitLit();
    }
    awaitDark();
    browser.manage().deleteAllCookies();
    try (LivePiece again = LivePiece.of(yaml.formatted(port));
        OscClient client = again.client()) {
      awaitLit();
      assertThat(flashes().flashes()).as("the three slow fades").isBetween(3L, 4L);
      assertThat(flashes().mostInASecond()).isZero();
      assertThat((List<?>) browser.executeScript("return seen.texts")).isEmpty();

      // The counter does see a flash that the cells make.
      client.send("/cells/running", "off");
      LivePiece.soon()
          .until(
              () -> {
                for (int density : new int[] {1, 0}) {
                  client.send("/cells/density", density).send("/cells/reset");
                  again.play(0.15);
                }
                return flashes().mostInASecond() > 0;
              });
    }
  }

  @Test
  void aMistakeIsShownToTheInstallerAndALaterOneOnlyWhenAsked() throws Exception {
    String yaml = "osc: {port: 0}\nmodules: {cells: {type: elementary, width: 32, rate: 0}}";
    try (LivePiece live = LivePiece.of(yaml);
        OscClient client = live.client()) {
      browser.executeCdpCommand("Emulation.clearDeviceMetricsOverride", Map.of());
      browser.get(live.url("/view/cells?pallete=%3Cb%3Eice"));
      LivePiece.soon().until(() -> browser.getTitle().contains("did you mean 'palette'?"));
      await("canvas[data-generation='0']");
      client.send("/cells/step");
      await("canvas[data-generation='1']");
      String cells = "return document.getElementById('cells').toDataURL()";
      Object before = browser.executeScript(cells);
      reload(live, yaml.replace("}}", "}, more: {type: lfo}}"));
      live.play(0.6);
      assertThat(browser.executeScript(cells)).as("a reload adds no row").isEqualTo(before);

      reload(live, yaml.replace("cells:", "cell:"));
      LivePiece.soon().until(() -> browser.getTitle().contains("did you mean 'cell'?"));
      assertThat(browser.findElement(By.tagName("body")).getText()).isEmpty();
      new Actions(browser).sendKeys(" ").perform();
      assertThat(browser.findElement(By.id("message")).getText())
          .contains("there is no view or grid 'cells'", "unknown option 'pallete'");
    }
  }
}
