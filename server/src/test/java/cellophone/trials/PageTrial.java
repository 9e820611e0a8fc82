package cellophone.trials;

import static java.util.stream.Collectors.joining;

import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.Page;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the page costs a browser with 300 modules, each with a card of its own. */
class PageTrial {
  private static final String CHAIN =
      """
        cells#: {type: voter, width: 16, height: 16, rate: 5}
        bins#:  {type: histogram, in: cells#}
        drift#: {type: lfo, frequency: 0.1, rate: 10}
        tones#: {type: partials, in: bins#, fundamental: {from: drift#, range: [100, 200]}}
        voice#: {type: additive, in: tones#, gain: -40dB}
        out#:   {type: output, in: voice#}
      """;

  @RegisterExtension static final Page page = new Page();

  /** The CPU time of the page's thread: scripts, layout and painting. */
  private static double busyMillis() {
    List<?> metrics =
        (List<?>)
            page.browser().executeCdpCommand("Performance.getMetrics", Map.of()).get("metrics");
    return metrics.stream()
        .map(each -> (Map<?, ?>) each)
        .filter(each -> each.get("name").equals("TaskDuration"))
        .mapToDouble(each -> 1000 * ((Number) each.get("value")).doubleValue())
        .sum();
  }

  private static void measure(String what, Runnable action) {
    double before = busyMillis();
    long began = System.nanoTime();
    action.run();
    System.out.printf(
        "  %s: %.0f ms of the page's thread, in %.0f ms%n",
        what, busyMillis() - before, (System.nanoTime() - began) * 1e-6);
  }

  @ParameterizedTest
  @CsvSource({"1440, 900", "390, 844"})
  void threeHundredModules(int width, int height) throws Exception {
    String patch =
        IntStream.range(0, 50).mapToObj(n -> CHAIN.replace("#", "-" + n)).collect(joining());
    try (LivePiece live = LivePiece.of("modules:\n" + patch);
        OscClient client = live.client()) {
      System.out.printf("%d by %d%n", width, height);
      page.open(live.url("/"), width, height);
      page.visit(live.url("/health"), width, height);
      page.browser().executeCdpCommand("Performance.disable", Map.of());
      page.browser().executeCdpCommand("Performance.enable", Map.of("timeDomain", "threadTicks"));
      long began = System.nanoTime();
      page.open(live.url("/"), width, height);
      page.awaitValue("number/cells-0/rate", "5");
      System.out.printf(
          "  opening: %.0f ms of the page's thread, in %.0f ms%n",
          busyMillis(), (System.nanoTime() - began) * 1e-6);
      page.at("module-cells-0", 0, 0);
      live.play(2);
      page.run("drawn = 0; (function count() { drawn++; requestAnimationFrame(count); })()");
      measure("ten seconds", () -> live.play(10));
      System.out.printf("  %s frames in those%n", page.run("return drawn"));
      for (long side : List.of(24L, 32L, 40L)) {
        measure(
            "a change of shape",
            () -> {
              client.send("/cells-0/width", (int) side);
              page.awaitAll("#module-cells-0 canvas", "width", side);
            });
      }
      measure(
          "a jump to the end",
          () -> {
            page.at("module-out-49", 0, 0);
            page.awaitValue("number/out-49/gain", "0");
          });
      page.screenshot("many-" + width);
    }
  }
}
