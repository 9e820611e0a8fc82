package cellophone.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;

/**
 * A user at a page, with a mouse or a finger. Register it as a static extension: all classes that
 * do share one browser. A test fails if a script has thrown, and skips without Chromium.
 */
public final class Page implements BeforeAllCallback, AfterEachCallback, AfterAllCallback {
  /** A place on the screen. */
  public record Point(double x, double y) {
    public Point plus(double across, double down) {
      return new Point(x + across, y + down);
    }
  }

  private record Shared(ChromeDriver browser) implements AutoCloseable {
    @Override
    public void close() {
      browser.quit();
    }
  }

  private ExtensionContext.Store store;

  /** Null until a test of this class needs it, so that its other tests run without Chromium. */
  private ChromeDriver browser;

  @Override
  public void beforeAll(ExtensionContext context) {
    store = context.getRoot().getStore(ExtensionContext.Namespace.GLOBAL);
  }

  /** Starts a headless Chromium that reaches only this machine. */
  private static Shared launch() {
    ChromeOptions options =
        new ChromeOptions()
            .setBinary(Program.require("chromium").toFile())
            .addArguments(
                "--headless",
                "--no-sandbox",
                "--disable-gpu",
                "--enable-unsafe-swiftshader",
                "--disable-dev-shm-usage",
                "--disable-background-networking",
                "--disable-component-update",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                "--mute-audio");
    ChromeDriver browser =
        new ChromeDriver(
            new ChromeDriverService.Builder()
                .usingDriverExecutable(Program.require("chromedriver").toFile())
                .build(),
            options);
    browser.manage().timeouts().implicitlyWait(Duration.ofSeconds(60));
    browser.executeCdpCommand(
        "Page.addScriptToEvaluateOnNewDocument",
        Map.of("source", "thrown = []; addEventListener('error', (e) => thrown.push(e.message))"));
    return new Shared(browser);
  }

  @Override
  public void afterEach(ExtensionContext context) {
    if (browser != null) {
      assertThat((List<?>) run("return window.thrown?.splice(0) ?? []")).isEmpty();
    }
  }

  /** A page that is left open would go on looking for its server, and might find another test's. */
  @Override
  public void afterAll(ExtensionContext context) {
    if (browser != null) {
      browser.get("about:blank");
    }
  }

  public ChromeDriver browser() {
    browser = store.getOrComputeIfAbsent(Shared.class, key -> launch(), Shared.class).browser;
    return browser;
  }

  /** Below a width of 500 it is a phone. */
  public void visit(String url, int width, int height) {
    browser()
        .executeCdpCommand("Emulation.setTouchEmulationEnabled", Map.of("enabled", width < 500));
    browser.executeCdpCommand(
        "Emulation.setDeviceMetricsOverride",
        Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", width < 500));
    browser.get(url);
  }

  /** Visits the main page, and waits until it has its values. */
  public void open(String url, int width, int height) {
    visit(url, width, height);
    await("document.getElementById('number/server/gain')?.value.length > 0", true);
  }

  public WebElement element(String id) {
    return browser.findElement(By.id(id));
  }

  public Object run(String script, Object... arguments) {
    return browser.executeScript(script, arguments);
  }

  /** Replaces a field's text, and presses Enter. */
  public void enter(String id, String text) {
    element(id).sendKeys(Keys.chord(Keys.CONTROL, "a"), text, Keys.ENTER);
  }

  public void await(String expression, Object expected) {
    LivePiece.soon()
        .untilAsserted(
            () -> assertThat(run("return " + expression)).as(expression).isEqualTo(expected));
  }

  public void awaitValue(String id, String expected) {
    await("document.getElementById('%s')?.value".formatted(id), expected);
  }

  /** Waits until the element shows all those parts. */
  public void awaitText(String id, String... parts) {
    LivePiece.soon().untilAsserted(() -> assertThat(element(id).getText()).contains(parts));
  }

  /** Waits for that property of each element that the selector finds. */
  public void awaitAll(String selector, String property, Object... expected) {
    await(
        "[...document.querySelectorAll(`%s`)].map((each) => each.%s)".formatted(selector, property),
        List.of(expected));
  }

  /** Brings the element to the middle of the screen, and gives the point at those shares of it. */
  public Point at(String id, double across, double down) {
    List<?> point =
        (List<?>)
            run(
                """
                const [element, across, down] = arguments;
                if (!element.closest('#top')) element.scrollIntoView({block: 'center'});
                const box = element.getBoundingClientRect();
                return [box.left + across * box.width, box.top + down * box.height];""",
                element(id),
                across,
                down);
    return new Point(((Number) point.get(0)).doubleValue(), ((Number) point.get(1)).doubleValue());
  }

  /** Puts a finger down at the first point, and moves it through the rest. */
  public Page touch(Point... path) {
    for (int i = 0; i < path.length; i++) {
      browser.executeCdpCommand(
          "Input.dispatchTouchEvent",
          Map.of(
              "type",
              i == 0 ? "touchStart" : "touchMove",
              "touchPoints",
              List.of(Map.of("x", path[i].x, "y", path[i].y))));
    }
    return this;
  }

  /** Lifts the finger as one that has come to rest, so that nothing flings on. */
  public void lift() {
    browser.executeCdpCommand(
        "Input.dispatchTouchEvent",
        Map.of(
            "type",
            "touchEnd",
            "touchPoints",
            List.of(),
            "timestamp",
            System.currentTimeMillis() / 1000.0 + 0.2));
  }

  public void tap(String id) {
    tap(at(id, 0.5, 0.5));
  }

  public void tap(Point point) {
    touch(point);
    browser.executeCdpCommand(
        "Input.dispatchTouchEvent", Map.of("type", "touchEnd", "touchPoints", List.of()));
  }

  /** Presses the mouse's button at the first point, and moves it through the rest. */
  public Page press(Point... path) {
    for (int i = 0; i < path.length; i++) {
      mouse(i == 0 ? "mousePressed" : "mouseMoved", path[i], 1);
    }
    return this;
  }

  public void release(Point at) {
    mouse("mouseReleased", at, 0);
  }

  private void mouse(String type, Point at, int buttons) {
    browser.executeCdpCommand(
        "Input.dispatchMouseEvent",
        Map.of(
            "type",
            type,
            "x",
            at.x,
            "y",
            at.y,
            "button",
            "left",
            "buttons",
            buttons,
            "clickCount",
            1));
  }

  public BufferedImage screen() throws IOException {
    return ImageIO.read(new ByteArrayInputStream(browser.getScreenshotAs(OutputType.BYTES)));
  }

  /** Leaves a picture of the screen in {@code target}. */
  public void screenshot(String name) throws IOException {
    ImageIO.write(screen(), "png", new File("target/page-" + name + ".png"));
  }
}
