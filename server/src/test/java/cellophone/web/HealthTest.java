package cellophone.web;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.support.LogThrottle;
import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.ShiftedTime;
import cellophone.testing.Vectors;
import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpServer;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class HealthTest {
  @Test
  void silenceWhileOpenIsPostedUntilTheWebhookAcceptsIt() throws Exception {
    BlockingQueue<JsonNode> posts = new LinkedBlockingQueue<>();
    AtomicInteger status = new AtomicInteger(500);
    HttpServer hook =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    hook.createContext(
        "/hook",
        exchange -> {
          posts.add(Vectors.JSON.readTree(exchange.getRequestBody()));
          exchange.sendResponseHeaders(status.getAndSet(204), -1);
          exchange.close();
        });
    hook.start();
    try (LivePiece live =
            LivePiece.of(
                """
            alerts: {webhook: "http://127.0.0.1:%d/hook", silence: 0.5s}
            schedule: {fade: 0}
            modules: {tone: {type: oscillator}, out: {type: output, in: tone}}
            """
                    .formatted(hook.getAddress().getPort()));
        OscClient client = live.client()) {
      live.play(1);
      assertThat(live.get("/health")).isEqualTo("200 {\"ok\":true,\"open\":true,\"problems\":[]}");
      client.send("/tone/gain", -96);
      for (int tries = 0; tries < 2; tries++) {
        assertThat(posts.poll(1, TimeUnit.MINUTES).get("text").asText())
            .isEqualTo("test: it is open, but has been silent for more than 0.5 s");
      }
      assertThat(live.get("/health")).startsWith("503").contains("silent");
      String metrics = live.get("/metrics").substring(4);
      assertThat(metrics)
          .contains("# TYPE cellophone_xruns_total counter\n", "\ncellophone_problems 1\n");
      assertThat(metrics.lines())
          .allMatch(line -> line.matches("# (HELP|TYPE) \\w+ .+|[a-z_0-9]+ [-+.\\dE]+"));
      client.send("/server/open", "no");
      assertThat(posts.poll(1, TimeUnit.MINUTES).get("ok").asBoolean()).isTrue();
      assertThat(live.get("/health")).isEqualTo("200 {\"ok\":true,\"open\":false,\"problems\":[]}");
    } finally {
      hook.stop(0);
    }
  }

  @Test
  void anErrorThatRepeatsForAMonthIsCountedAndAFloodIsCapped() {
    ShiftedTime time = new ShiftedTime();
    LogThrottle repeats = new LogThrottle(200, 1 / 60.0, time);
    assertThat(
            IntStream.range(0, 100_000)
                .mapToObj(i -> repeats.admit("at once"))
                .flatMap(Optional::stream)
                .limit(1))
        .containsExactly("at once");
    List<String> lines = new ArrayList<>();
    for (int second = 0; second < 30 * 86_400; second += 5) {
      time.skip(Duration.ofSeconds(5));
      repeats.admit("again").ifPresent(lines::add);
    }
    assertThat(lines)
        .hasSizeBetween(30, 40)
        .last()
        .asString()
        .matches("again \\(5\\d{5} times so far\\)");
    assertThat(
            IntStream.range(0, 100_000)
                .filter(i -> repeats.admit("error " + i).isPresent())
                .count())
        .isBetween(190L, 210L);
  }
}
