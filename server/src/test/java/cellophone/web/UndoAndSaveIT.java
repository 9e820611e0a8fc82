package cellophone.web;

import static cellophone.testing.LivePiece.soon;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.Page;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;

/** Tuning a piece on the page: marks, undo, scenes, fields and Save. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class UndoAndSaveIT {
  private static final String PATCH =
      """
      modules:
        saw:   {type: lfo, waveform: saw, frequency: 0, phase: 0.1}   # stands still
        drift: {type: lfo, frequency: 0.3}
        cells: {type: voter, width: 20, height: 10, rate: 0}
        bins:  {type: histogram, in: cells}
        tones: {type: partials, in: bins, fundamental: {from: drift, range: [100, 200]}, weights: [1.05946, 0.333333, 1]}
        pair:  {type: lfo, copies: 2, frequency: "= n"}
      scenes:
        calm: {/saw/phase: 0.75, /cells/edges: dead}
      """;

  @RegisterExtension static final Page page = new Page();
  @TempDir static Path folder;
  private static Path file;
  private static LivePiece live;
  private static OscClient client;

  @BeforeAll
  static void start() throws Exception {
    file = Files.writeString(folder.resolve("piece.yaml"), PATCH);
    live = LivePiece.ofFile(file, options -> options.editToken = "0a1b");
    client = live.client();
    page.open(live.url("/?token=0a1b"), 1024, 640);
    click("more/cells/");
  }

  @AfterAll
  static void stop() throws Exception {
    if (live != null) {
      client.close();
      live.close();
    }
  }

  @BeforeEach
  void putAllBack() {
    client.send("/server/revert").drain();
    page.awaitAll(".row.changed", "title");
  }

  private static void awaitServer(String address, Object value) {
    soon().untilAsserted(() -> assertThat(client.ask(address)).isEqualTo(value));
  }

  private static void click(String id) {
    Page.Point at = page.at(id, 0.5, 0.5);
    page.press(at).release(at);
  }

  @Test
  void aDragIsMarkedPutBackAndUndoneAsOne() {
    Page.Point end = page.at("/saw/phase", 0.5, 0.5);
    page.press(page.at("/saw/phase", 0.9, 0.5), end.plus(20, 0), end).release(end);
    page.awaitAll(".row.changed > label", "htmlFor", "/saw/phase");
    page.awaitText("changed", "1 unsaved");
    Object dragged = client.ask("/saw/phase");
    assertThat((float) dragged).isBetween(0.48f, 0.52f);
    assertThat(dragged.toString()).as("digits that a save would write").hasSizeLessThan(7);

    click("back/saw/phase");
    awaitServer("/saw/phase", 0.1f);
    page.awaitAll(".row.changed", "title");
    click("undo");
    awaitServer("/saw/phase", dragged);
    page.element("/saw/phase").sendKeys(Keys.chord(Keys.CONTROL, "z"));
    awaitServer("/saw/phase", 0.1f);
    page.element("/saw/phase").sendKeys(Keys.chord(Keys.CONTROL, Keys.SHIFT, "z"));
    awaitServer("/saw/phase", dragged);
  }

  @Test
  void aMovingNumberIsTypedOverAndFollowsAgainAfterAnUndo() {
    page.awaitAll(".row.follows > label", "htmlFor", "/tones/fundamental");
    click("number/tones/fundamental");
    live.play(0.3);
    page.element("number/tones/fundamental").sendKeys("300", Keys.ENTER);
    awaitServer("/tones/fundamental", 300f);
    page.awaitAll(".row.follows", "title");
    page.enter("number/tones/fundamental", "loud");
    page.awaitText("toast", "'loud'");
    page.element("number/tones/fundamental").sendKeys(Keys.chord(Keys.CONTROL, "z"));
    page.awaitAll(".row.follows > label", "htmlFor", "/tones/fundamental");
    soon().until(() -> (float) client.ask("/tones/fundamental") <= 200);
  }

  @Test
  void undoingASceneKeepsWhatAnotherHasDoneAndCopiesGetTheirOwnValuesBack() {
    page.enter("number/pair/frequency", "7,5");
    awaitServer("/pair2/frequency", 7.5f);
    click("scene/calm");
    page.awaitValue("/cells/edges", "dead");
    client.send("/drift/phase", 0.25f);
    page.awaitText("changed", "5 unsaved");

    click("changed");
    page.awaitText("differences", "/saw/phase", "0.75; the file has 0.1");
    click("revert-all");
    page.awaitText("changed", "0 unsaved");
    click("undo");
    page.awaitText("changed", "5 unsaved");
    click("undo");
    click("undo");
    page.awaitAll(".row.changed > label", "htmlFor", "/drift/phase");
    assertThat(client.ask("/pair2/frequency")).isEqualTo(2f);
  }

  @Test
  void aListKeepsItsDigitsAndTakesCommasAndATuningIsChosen() {
    page.element("/tones/weights").sendKeys(Keys.END, "5", Keys.ENTER);
    soon()
        .untilAsserted(
            () ->
                assertThat(client.send("/tones/weights").next("/tones/weights").arguments())
                    .containsExactly(1.05946f, 0.333333f, 15f));
    page.enter("/tones/weights", "1, 0.5, 3");
    page.awaitValue("/tones/weights", "1 0.5 3");
    page.element("choices/tones/tuning").sendKeys("random");
    awaitServer("/tones/tuning", "random");
  }

  @Test
  void aRebuildKeepsWhatIsBeingTypedAndTheBrush() {
    page.enter("state/brush/cells", "4");
    WebElement replaced = page.element("/cells/height");
    replaced.sendKeys(Keys.chord(Keys.CONTROL, "a"), "1");
    client.send("/cells/width", 33);
    // The old canvas may take the new width before the panel is rebuilt.
    soon().until(() -> !replaced.equals(page.element("/cells/height")));
    page.awaitAll("canvas.cells", "width", 33L);
    page.browser().switchTo().activeElement().sendKeys("40");
    assertThat(client.ask("/cells/height")).isEqualTo(10);
    page.browser().switchTo().activeElement().sendKeys(Keys.ENTER);
    page.awaitAll("canvas.cells", "height", 140L);
    page.awaitValue("state/brush/cells", "4");
    click("undo");
    page.awaitAll("canvas.cells", "height", 10L);
    client.send("/cells/width", 20);
    page.awaitAll("canvas.cells", "width", 20L);
  }

  @Test
  void aSceneIsStoredOnlyOnPurposeAndCanBeRemoved() throws Exception {
    page.element("scene-name").sendKeys("Calm", Keys.TAB);
    page.awaitText("scene-hint", "no shapes", "lost at a restart");
    page.element("scene-store").click();
    page.browser().switchTo().alert().dismiss();
    page.enter("scene-name", "mine");
    page.awaitText("toast", "Stored “mine”");
    page.awaitAll(".stored [data-scene]", "textContent", "mine");
    page.at("forget/mine", 0, 0);
    page.element("forget/mine").click();
    page.browser().switchTo().alert().accept();
    page.awaitAll("[data-scene]", "textContent", "calm");
    assertThat(live.get("/.page/unsaved")).contains("\"scenes\":[]");
  }

  @Test
  @Order(Integer.MAX_VALUE)
  void saveWritesTheFileAndCanBeUndoneInTheSound() throws Exception {
    page.enter("number/saw/phase", "0.4");
    click("save");
    page.awaitText("toast", "Saved 1 value.");
    assertThat(file).hasContent(PATCH.replace("phase: 0.1", "phase: 0.4"));
    page.awaitText("changed", "0 unsaved");
    click("undo");
    page.awaitAll(".changed > .back", "title", "Put back to 0.4");
    page.screenshot("changed");

    page.open(live.url("/?token=stale"), 1024, 640);
    click("save");
    page.awaitText("toast", "/server/save");
    assertThat(file).content().contains("phase: 0.4");
  }
}
