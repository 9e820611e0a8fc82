package cellophone.web;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.engine.Engine;
import cellophone.engine.Health;
import cellophone.support.LogThrottle;
import cellophone.support.SupervisedThread;
import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.Piece;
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
import java.util.concurrent.CountDownLatch;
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
        JsonNode post = posts.poll(1, TimeUnit.MINUTES);
        assertThat(post.get("text").asText())
            .isEqualTo("test: it is open, but has been silent for more than 0.5 s");
        assertThat(post.get("kinds")).hasToString("[\"silence\"]");
      }
      LivePiece.soon().until(() -> live.health().problems().size() == 1);
      assertThat(live.get("/health"))
          .startsWith("503")
          .contains("silent", "\"kinds\":[\"silence\"]");
      String metrics = live.get("/metrics").substring(4);
      assertThat(metrics)
          .contains(
              "# TYPE cellophone_xruns_total counter\n",
              "\ncellophone_problems 1\n",
              "\ncellophone_problems_by_kind{kind=\"silence\"} 1\n",
              "\ncellophone_recent_block_p999_seconds ");
      assertThat(metrics.lines())
          .allMatch(
              line ->
                  line.matches("# (HELP|TYPE) \\w+ .+|[a-z_0-9]+(\\{\\w+=\"\\w+\"})? [-+.\\dE]+"));
      client.send("/tone/gain", 0);
      assertThat(posts.poll(1, TimeUnit.MINUTES).get("ok").asBoolean()).isTrue();
      assertThat(live.get("/health")).isEqualTo("200 {\"ok\":true,\"open\":true,\"problems\":[]}");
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

  @Test
  void postsThatFailDoNotUseUpTheAllowance() throws Exception {
    AtomicInteger posts = new AtomicInteger();
    HttpServer hook =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    hook.createContext(
        "/secret",
        exchange -> {
          exchange.sendResponseHeaders(posts.incrementAndGet() <= 10 ? 500 : 204, -1);
          exchange.close();
        });
    hook.start();
    ShiftedTime time = new ShiftedTime();
    String yaml = "alerts: 'http://127.0.0.1:%d/secret'\nmodules: {wave: {type: lfo}}";
    try (Engine engine =
            new Engine(
                Piece.patch(yaml.formatted(hook.getAddress().getPort())),
                Engine.Options.offline(1));
        WebhookNotifier notifier = new WebhookNotifier(engine, time)) {
      Health health = engine.health();
      health.problem("card", "there is no sound card");
      notifier.start();
      LivePiece.soon().until(() -> health.problems().size() == 2);
      assertThat(health.problemsWithKinds().get(1).kind()).isEqualTo("webhook");
      assertThat(health.problems().get(1)).contains("127.0.0.1", "500").doesNotContain("secret");
      // The allowance would give an eleventh post only after ten minutes.
      for (int seconds = 0; seconds < 500 && posts.get() <= 10; seconds++) {
        time.skip(Duration.ofSeconds(1));
        runAStep(health);
      }
      assertThat(posts).hasValue(11);
      assertThat(health.problems()).containsExactly("there is no sound card");
    } finally {
      hook.stop(0);
    }
  }

  /** An injected action runs before a step, so the second one shows that a step has ended. */
  private static void runAStep(Health health) throws InterruptedException {
    SupervisedThread alerts =
        health.supervisor().threads().stream()
            .filter(each -> each.name().equals("alerts"))
            .findFirst()
            .orElseThrow();
    for (int i = 0; i < 2; i++) {
      CountDownLatch ran = new CountDownLatch(1);
      alerts.inject(ran::countDown);
      ran.await();
    }
  }
}
