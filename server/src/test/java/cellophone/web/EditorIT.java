package cellophone.web;

import static cellophone.testing.LivePiece.soon;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.Page;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.Rectangle;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.interactions.Actions;

/** The page's editor and its graph, in Chromium. */
class EditorIT {
  private static final String MARKUP = "<img src=x id=injected>";
  private static final String PATCH =
      """
      # %s
      groups:
        hum:
          help: "%1$s"
          takes: {pitch: 110Hz, bright: values}
          modules:
            tone: {type: oscillator, frequency: pitch}
            soft: {type: filter, in: tone, cutoff: {from: bright, range: [200, 900]}}
      modules:
        saw: {type: lfo, waveform: saw, frequency: 0, phase: 0.25}
        cells:
          type: life
          width: 12
        drone: {type: hum, copies: 2, bright: saw}
        out: {type: output, in: drone}
      """
          .formatted(MARKUP);

  /**
   * Two people change lines at random, but never the same or the next. Gives a text that is wrong.
   */
  private static final String MERGES =
      """
      import("/.page/editor-merge.js").then(({ merge }) => {
        let seed = 1;
        const draw = (count) => (seed = (seed * 48271) % 2147483647) % count;
        for (let round = 0; round < 300; round++) {
          const [base, mine, theirs, both] = [[], [], [], []];
          for (let n = draw(9); n >= 0; n--) {
            const line = n + "\\n";
            const next = [line, "", "new" + line, line + "more" + line][draw(4)];
            const isMine = draw(2) === 0;
            base.push(line);
            mine.push(isMine ? next : line);
            theirs.push(isMine ? line : next);
            both.push(next);
            [base, mine, theirs, both].forEach((lines) => lines.push("#" + line));
          }
          const { text, hasConflict } = merge(base.join(""), mine.join(""), theirs.join(""));
          if (hasConflict || text !== both.join("")) return text;
        }
        return "";
      }).then(arguments[0])\
      """;

  /** Shows the graph of 300 modules whose wires cross 22,000 columns in all. */
  private static final String LONG_WIRES =
      """
      Promise.all([import("/.page/graph.js"), import("/.page/cards.js")]).then(([{ graph }, { topCards }]) => {
        const modules = Array.from({ length: 300 }, (_, n) => (
          { name: "m" + n, copyOf: "", type: "lfo", sources: [], follows: ["m" + (n - 1), "m" + (n >> 1)] }));
        document.getElementById("graph").replaceChildren(graph(topCards(modules)));
      }).then(arguments[0])\
      """;

  @RegisterExtension static final Page page = new Page();
  private static ChromeDriver browser;

  @TempDir Path folder;
  private Path file;

  @BeforeAll
  static void open() {
    browser = page.browser();
  }

  private LivePiece play() throws Exception {
    file = Files.writeString(folder.resolve("piece.yaml"), PATCH.replace("\n", "\r\n"));
    return LivePiece.ofFile(file, options -> options.editToken = "secret");
  }

  private static void visit(LivePiece live, int width, int height) {
    page.visit(live.url("/?token=secret"), width, height);
    soon().until(() -> find("#edit").isDisplayed() && find("#graph svg").isDisplayed());
  }

  private static WebElement find(String selector) {
    return browser.findElement(By.cssSelector(selector));
  }

  /** The texts of the elements in the page and in the editor's shadow root. */
  @SuppressWarnings("unchecked") // the script returns strings
  private static List<String> texts(String selector) {
    return (List<String>)
        browser.executeScript(
            """
            return [document, document.getElementById("editor-text")?.shadowRoot]
              .flatMap((root) => [...(root?.querySelectorAll(arguments[0]) ?? [])])
              .map((each) => each.textContent)\
            """,
            selector);
  }

  private static void awaitText(String selector, String part) {
    soon().untilAsserted(() -> assertThat(String.join("\n", texts(selector))).contains(part));
  }

  private static void awaitOffers(String... labels) {
    soon().untilAsserted(() -> assertThat(texts(".cm-completionLabel")).containsExactly(labels));
  }

  private static void tap(String selector) {
    soon().until(() -> find(selector).isEnabled());
    browser.executeScript(
        "arguments[0].scrollIntoView({block: 'nearest', inline: 'nearest'})", find(selector));
    Rectangle box = find(selector).getRect();
    page.tap(new Page.Point(box.x + box.width / 2, box.y + box.height / 2));
  }

  private static void putCursorAfter(String words) {
    awaitText(".cm-line", words);
    browser.executeAsyncScript(
        """
        const [words, done] = arguments;
        import("/.page/lib/view.js").then(({ EditorView }) => {
          const view = EditorView.findFromDOM(document.getElementById("editor-text").shadowRoot.querySelector(".cm-editor"));
          view.dispatch({ selection: { anchor: view.state.doc.toString().indexOf(words) + words.length } });
          view.focus();
          done();
        })\
        """,
        words);
  }

  private static void type(CharSequence... keys) {
    new Actions(browser).sendKeys(keys).perform();
  }

  /** CodeMirror takes no choice in the first moment after it has shown a list. */
  private static void accept() throws InterruptedException {
    Thread.sleep(100);
    type(Keys.ENTER);
  }

  private void awaitFile(String text) {
    soon().untilAsserted(() -> assertThat(file).content().isEqualTo(text.replace("\n", "\r\n")));
  }

  @Test
  void aPatchIsCompletedCheckedAndApplied() throws Exception {
    try (LivePiece live = play();
        OscClient client = live.client()) {
      visit(live, 1400, 900);
      find("#edit").click();
      putCursorAfter("width: 12");
      awaitText("#editor-help", "width: ");
      type(Keys.ENTER, "edg");
      awaitOffers("edges");
      accept();
      soon().until(() -> texts(".cm-completionLabel").contains("dead"));
      type("dea");
      awaitOffers("dead");
      accept();

      putCursorAfter("in: drone");
      type(", gain: {fr");
      awaitOffers("from");
      accept();
      awaitOffers("saw", "saw.raw");
      type("sow");
      awaitText("#editor-mistakes", "did you mean 'saw'?");
      assertThat(texts(".cm-lintRange-error")).containsExactly("sow");
      find("#editor-apply").click();
      awaitText("#editor-state", "Nothing was applied");
      awaitFile(PATCH);

      putCursorAfter("from: sow");
      type(Keys.BACK_SPACE, Keys.BACK_SPACE, "aw");
      putCursorAfter("phase: 0.25");
      type(Keys.BACK_SPACE, Keys.BACK_SPACE, "75");
      new Actions(browser).keyDown(Keys.CONTROL).sendKeys("s").keyUp(Keys.CONTROL).perform();
      awaitFile(
          PATCH
              .replace("12\n", "12\n    edges: dead\n")
              .replace("in: drone", "in: drone, gain: {from: saw}")
              .replace("0.25", "0.75"));
      client.send("/server/subscribe", "/saw/values");
      soon().until(() -> client.next("/saw/values").get(1).equals(0.75f));
      assertThat(folder.resolve("piece.yaml.1.bak")).hasContent(PATCH);

      putCursorAfter("type: life");
      type(Keys.ENTER, "start: bl");
      awaitOffers("blank");

      putCursorAfter("type: hum");
      awaitText("#editor-help", MARKUP);
      type(", \"" + MARKUP + "\": 1");
      awaitText("#editor-mistakes", MARKUP);
      assertThat(texts("#injected")).isEmpty();

      browser.executeAsyncScript(LONG_WIRES);
      find("#graph-show").click();
      awaitText("#graph text", "m299");
    }
  }

  @Test
  void whatIsTypedOutlastsASaveAReloadAndAConflict() throws Exception {
    try (LivePiece live = play();
        OscClient client = live.client()) {
      visit(live, 1400, 900);
      find("#edit").click();
      putCursorAfter("width: 12");
      type("0");
      client.send("/saw/phase", 0.5f).send("/server/save").next("/server/saved");
      awaitText(".cm-line", "phase: 0.5}");
      browser.navigate().refresh();
      awaitText(".cm-line", "width: 120");

      client
          .send("/cells/width", 14)
          .send("/saw/phase", 0.75f)
          .send("/server/save")
          .next("/server/saved");
      soon().until(() -> find("#editor-conflict").isDisplayed());
      assertThat(find("#editor-apply").isEnabled()).isFalse();
      find("#editor-keep-mine").click();
      find("#editor-apply").click();
      String both = PATCH.replace("0.25", "0.75").replace("width: 12", "width: 120");
      awaitFile(both);

      Files.writeString(file, "modules: [");
      soon().until(() -> find("#editor-not-playing").isDisplayed());
      find("#editor-fetch-that-text").click();
      soon().until(() -> find("#editor-apply").isEnabled());
      find("#editor-apply").click();
      soon().untilAsserted(() -> assertThat(file).hasContent(both));

      assertThat(browser.executeAsyncScript(MERGES)).isEqualTo("");
    }
  }

  @Test
  void onAPhoneAGroupIsOpenedAndModulesThatFitAreAdded() throws Exception {
    try (LivePiece live = play();
        OscClient client = live.client()) {
      visit(live, 390, 844);
      tap("[id='graph/drone']");
      awaitText("#graph text", "soft");
      List<Rectangle> boxes =
          browser.findElements(By.cssSelector("#graph a rect")).stream()
              .map(WebElement::getRect)
              .toList();
      for (Rectangle a : boxes) {
        assertThat(boxes)
            .filteredOn(b -> a.x < b.x + b.width && b.x < a.x + a.width)
            .filteredOn(b -> a.y < b.y + b.height && b.y < a.y + a.height)
            .hasSize(1);
      }

      tap("#edit");
      putCursorAfter("type: life");
      tap("#editor-add");
      soon().until(() -> texts("#add-types b").contains("histogram"));
      assertThat(texts("#add-types b")).doesNotContain("reverb", "lfo", "additive");
      tap("#add-types [value=histogram]");
      awaitText(".cm-line", "histogram: {");

      putCursorAfter("copies: 2");
      tap("#editor-add");
      tap("#add-between");
      soon().until(() -> !texts("#add-types b").contains("level"));
      tap("#add-types [value=reverb]");
      awaitText(".cm-line", "reverb: {");
      tap("#editor-apply");
      awaitFile(
          PATCH
              .replace("12\n", "12\n  histogram: {type: histogram, in: cells}\n")
              .replace("in: drone", "in: reverb")
              .replace("saw}\n", "saw}\n  reverb: {type: reverb, in: drone}\n"));
      tap("#editor-close");
      awaitText("#graph text", "reverb");
      client.send("/server/subscribe", "/histogram/values").next("/histogram/values");
    }
  }
}
