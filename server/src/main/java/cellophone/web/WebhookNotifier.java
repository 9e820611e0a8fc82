package cellophone.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import cellophone.engine.Engine;
import cellophone.engine.Health;
import cellophone.support.Json;
import cellophone.support.SupervisedThread;
import cellophone.support.TimeSource;
import cellophone.support.TokenBucket;
import java.io.IOException;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.util.List;
import java.util.Map;

/** Posts the problems to the patch's webhook whenever they change, on a thread of its own. */
public final class WebhookNotifier implements AutoCloseable {
  private static final String TOPIC = "webhook";
  private static final long MAX_BACK_OFF_NANOS = 30_000_000_000L;
  private static final long POLL_NANOS = 1_000_000_000;
  private static final int TIMEOUT_MILLIS = 10_000;

  private final Engine engine;
  private final TokenBucket messages;
  private final SupervisedThread thread;
  private final TimeSource time;
  private List<Health.Problem> delivered = List.of();

  /** A token is spent only by a post that arrives, so one that fails keeps it for the next try. */
  private boolean hasToken;

  private long failedAt;
  private long backOffNanos;

  public WebhookNotifier(Engine engine, TimeSource time) {
    this.engine = engine;
    this.time = time;
    // A problem that comes and goes all night must not ring a telephone all night.
    messages = new TokenBucket(10, 1 / 600.0, time);
    thread = engine.health().supervisor().thread("alerts", this::step);
  }

  public void start() {
    thread.start();
  }

  private long step() {
    URI webhook = engine.patch().automation().alerts().webhook();
    // The webhook is not told of its own failure, or each delivery would cause another.
    List<Health.Problem> problems =
        engine.health().problemsWithKinds().stream()
            .filter(each -> !each.kind().equals(TOPIC))
            .toList();
    if (webhook == null || problems.equals(delivered)) {
      clearFailure();
    } else if (backOffNanos == 0 || time.nanos() - failedAt >= backOffNanos) {
      hasToken = hasToken || messages.tryAcquire();
      if (hasToken) {
        deliver(webhook, problems);
      }
    }
    return POLL_NANOS;
  }

  private void deliver(URI webhook, List<Health.Problem> problems) {
    try {
      post(webhook, problems);
      delivered = problems;
      hasToken = false;
      clearFailure();
    } catch (IOException e) {
      failedAt = time.nanos();
      backOffNanos = Math.min(MAX_BACK_OFF_NANOS, Math.max(POLL_NANOS, 2 * backOffNanos));
      // Only the host is named, since the rest of the URL is often a secret.
      engine
          .health()
          .problem(
              TOPIC,
              "the alert to %s was not delivered, and will be tried again: %s %s"
                  .formatted(webhook.getHost(), e.getClass().getSimpleName(), e.getMessage()));
    }
  }

  private void clearFailure() {
    backOffNanos = 0;
    engine.health().problem(TOPIC, null);
  }

  /** Slack and Mattermost show {@code text}, and Discord {@code content}. */
  private void post(URI webhook, List<Health.Problem> problems) throws IOException {
    String piece = engine.patch().title();
    String machine = engine.patch().cluster().localMachine();
    String text =
        piece
            + (machine == null ? "" : ", on " + machine)
            + ": "
            + (problems.isEmpty()
                ? "all is well again"
                : problems.stream().map(Health.Problem::text).collect(joining("; ")));
    Map<String, Object> json = HealthReport.of(problems);
    json.put("piece", piece);
    json.put("text", text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;"));
    json.put("content", text.substring(0, Math.min(2000, text.length())));
    json.put("allowed_mentions", Map.of("parse", List.of()));
    byte[] body = Json.compact(json).getBytes(UTF_8);
    HttpURLConnection connection = (HttpURLConnection) webhook.toURL().openConnection();
    try {
      connection.setConnectTimeout(TIMEOUT_MILLIS);
      connection.setReadTimeout(TIMEOUT_MILLIS);
      connection.setInstanceFollowRedirects(false);
      connection.setRequestProperty("Content-Type", "application/json");
      connection.setDoOutput(true);
      try (OutputStream out = connection.getOutputStream()) {
        out.write(body);
      }
      if (connection.getResponseCode() / 100 != 2) {
        throw new IOException("the answer was " + connection.getResponseCode());
      }
    } finally {
      connection.disconnect();
    }
  }

  @Override
  public void close() {
    // A post that is under way is not waited for.
    thread.close(1);
  }
}
