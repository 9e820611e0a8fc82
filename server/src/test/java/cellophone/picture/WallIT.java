package cellophone.picture;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.testing.Chromium;
import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Path;
import java.util.IntSummaryStatistics;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.openqa.selenium.By;
import org.openqa.selenium.chrome.ChromeDriver;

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

  private static ChromeDriver browser;

  @TempDir Path folder;

  @BeforeAll
  static void open() {
    browser = Chromium.open();
  }

  @AfterAll
  static void close() {
    if (browser != null) {
      browser.quit();
    }
  }

  private static int[] screen() throws IOException {
    BufferedImage screen = Chromium.screen(browser);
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
      Chromium.visit(browser, live.url("/view/wall?" + options), WIDTH, HEIGHT);
      await("canvas[data-painter=webgl][data-generation='0']");
      browser.executeScript("return (async () => {%s})()".formatted(STOP_THE_CLOCK));
      client.send("/cells/running", "on");
      await("canvas[data-generation='6'][style*='opacity: 1;']");
      int[] drawn = screen();
      IntSummaryStatistics differences =
          IntStream.range(0, drawn.length)
              .map(i -> Videos.distance(drawn[i], expected[i]))
              .summaryStatistics();
      System.out.println(cells + " " + differences);
      assertThat(differences.getMax()).isLessThanOrEqualTo(3);
      assertThat(differences.getAverage()).isLessThan(0.6);
    }
  }
}
