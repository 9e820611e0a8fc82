package cellophone.web;

import static cellophone.testing.LivePiece.soon;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.Page;
import cellophone.testing.Page.Point;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The page under a finger, on a phone. */
class TouchIT {
  private static final String PATCH =
      """
      modules:
        cells: {type: voter, states: 2, width: 20, height: 10, rate: 0, start: blank}
        cube:  {type: cyclic, states: 2, width: 4, height: 4, depth: 14, rate: 0, start: blank}
        tall:  {type: cyclic, states: 2, width: 20, height: 20, depth: 16, rate: 0, start: blank}
        sheet: {type: canvas, width: 2, height: 2, timeout: 0}
        hum:   {type: oscillator, gain: -20dB}
        shift: {type: partials, in: bins}
        bins:  {type: histogram, in: cells}
        out:   {type: output, in: hum}
      """;

  @RegisterExtension static final Page page = new Page();
  private static LivePiece live;
  private static OscClient client;

  @BeforeAll
  static void start() throws Exception {
    live = LivePiece.of(PATCH);
    client = live.client();
    page.open(live.url("/"), 390, 844);
  }

  @AfterAll
  static void stop() throws Exception {
    if (live != null) {
      client.close();
      live.close();
    }
  }

  /** The indices of the live cells among the first 240 of that crop. */
  private static List<Integer> alive(String module, String crop) {
    String address = "/" + module + "/grid";
    client.drain();
    List<Object> cells =
        client.send("/server/subscribe", address, "crop", crop).next(address).arguments();
    client.send("/server/unsubscribe");
    return IntStream.range(4, cells.size())
        .filter(i -> !cells.get(i).equals(0))
        .mapToObj(i -> i - 4)
        .toList();
  }

  private static void awaitAlive(String module, String crop, List<Integer> expected) {
    soon().untilAsserted(() -> assertThat(alive(module, crop)).isEqualTo(expected));
  }

  private static void scrollFrom(String id) {
    Point from = page.at(id, 0.9, 0.5);
    Object before = page.run("return scrollY");
    page.touch(from, from.plus(-3, -8), from.plus(-10, -40), from.plus(-30, -90)).lift();
    page.await("scrollY > " + before, true);
  }

  @Test
  void aFaderMovesOnlySidewaysAndFromWhereItIs() {
    scrollFrom("/hum/gain");
    page.touch(page.at("/hum/gain", 0.95, 0.5)).lift();
    Point from = page.at("/hum/gain", 0.9, 0.5);
    page.touch(from, from.plus(-16, 1), from.plus(-24, 2)).lift();
    soon().until(() -> (float) client.ask("/hum/gain") < -20);
    assertThat((float) client.ask("/hum/gain")).isGreaterThan(-35);
    page.tap("undo");
    soon().until(() -> client.ask("/hum/gain").equals(-20f));
    page.await("document.getElementById('undo').disabled", true);
  }

  @Test
  void aFingerPaintsOnlyWhenAskedAndAFastStrokeIsALine() {
    scrollFrom("canvas/brush/cells");
    page.tap("finger/brush/cells");
    page.await("document.getElementById('finger/brush/cells').ariaPressed", "true");
    page.touch(page.at("canvas/brush/cells", 0.07, 0.25), page.at("canvas/brush/cells", 0.87, 0.25))
        .lift();
    awaitAlive("cells", "[0, 0, 20, 10]", IntStream.rangeClosed(41, 57).boxed().toList());
  }

  @Test
  void aClickInThreeDimensionsLandsOnTheCellThatIsDrawnThere() {
    // Four planes in a row, with a line between them, make 19 pixels; 83 for the larger grid.
    Point cube = page.at("canvas/brush/cube", 15.1 / 19, 10.1 / 19);
    page.awaitAll("[id='canvas/brush/cube']", "width", 19L);
    page.press(cube).release(cube);
    awaitAlive("cube", "[0, 0, 4, 56]", List.of(11 * 16));

    page.at("canvas/brush/tall", 0, 0);
    page.awaitAll("[id='canvas/brush/tall']", "width", 83L);
    Point tall = page.at("canvas/brush/tall", 23.5 / 83, 43.5 / 83);
    page.press(tall).release(tall);
    awaitAlive("tall", "[0, 180, 20, 10]", List.of(22));
  }

  @Test
  void aCanvasShowsWhatItIsSent() {
    page.run("document.querySelector('#module-sheet details').open = true");
    page.element("/sheet/grid");
    page.at("module-sheet", 0, 0);
    client.send("/sheet/grid", 0, 2, 2, 0, 0, 1, 0, 1);
    page.await(
        "[0, 4].map((i) => document.querySelector('#module-sheet canvas').getContext('2d')"
            + ".getImageData(0, 0, 2, 1).data[i] > 128)",
        List.of(false, true));
  }

  @Test
  void theMasterAndTheStateStayInSightAndNothingIsCutOff() throws Exception {
    page.at("module-out", 0, 0);
    page.awaitText("health", "playing", "LUFS");
    assertThat(page.element("master").getRect().y)
        .isEqualTo(((Number) page.run("return Math.round(scrollY)")).intValue());
    page.tap("/server/mute");
    page.awaitText("health", "muted");
    assertThat(client.ask("/server/mute")).isEqualTo(1);
    page.screenshot("phone");
    page.tap("/server/mute");
    page.awaitText("health", "playing");
    page.await(
        "[...document.querySelectorAll('html, label, .unit, .number, #master button')]"
            + ".filter((each) => each.scrollWidth > each.clientWidth && each.clientWidth > 0)"
            + ".map((each) => each.outerHTML.slice(0, 80))",
        List.of());
  }
}
