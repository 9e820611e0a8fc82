package cellophone.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import cellophone.engine.Engine;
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
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Posts the problems to the patch's webhook whenever they change, on a thread of its own. */
public final class WebhookNotifier implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(WebhookNotifier.class);
  private static final long POLL_NANOS = 1_000_000_000;
  private static final int TIMEOUT_MILLIS = 10_000;

  private final Engine engine;
  private final TokenBucket messages;
  private final SupervisedThread thread;
  private List<String> delivered = List.of();

  public WebhookNotifier(Engine engine, TimeSource time) {
    this.engine = engine;
    // A problem that comes and goes all night must not ring a telephone all night.
    messages = new TokenBucket(10, 1 / 600.0, time);
    thread = engine.health().supervisor().thread("alerts", this::step);
  }

  public void start() {
    thread.start();
  }

  private long step() {
    URI webhook = engine.patch().automation().webhook();
    List<String> problems = engine.health().problems();
    if (webhook != null && !problems.equals(delivered) && messages.tryAcquire()) {
      try {
        post(webhook, problems);
        delivered = problems;
      } catch (IOException e) {
        // Only the host is logged, since the rest of the URL is often a secret.
        LOG.warn(
            "the alert to {} was not delivered, and will be tried again: {}",
            webhook.getHost(),
            e.getClass().getSimpleName() + " " + e.getMessage());
      }
    }
    return POLL_NANOS;
  }

  /** Slack and Mattermost show {@code text}, and Discord {@code content}. */
  private void post(URI webhook, List<String> problems) throws IOException {
    String piece = engine.patch().title();
    String machine = engine.patch().cluster().localMachine();
    String text =
        piece
            + (machine == null ? "" : ", on " + machine)
            + ": "
            + (problems.isEmpty() ? "all is well again" : String.join("; ", problems));
    byte[] body =
        Json.compact(
                Map.of(
                    "piece",
                    piece,
                    "ok",
                    problems.isEmpty(),
                    "problems",
                    problems,
                    "text",
                    text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;"),
                    "content",
                    text.substring(0, Math.min(2000, text.length())),
                    "allowed_mentions",
                    Map.of("parse", List.of())))
            .getBytes(UTF_8);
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
