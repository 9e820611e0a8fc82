package cellophone.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import cellophone.engine.Engine;
import cellophone.support.Json;
import cellophone.support.Parker;
import cellophone.support.Threads;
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

/** The thread that tells the patch's webhook whenever the problems have changed. */
public final class WebhookNotifier implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(WebhookNotifier.class);
  private static final long LOOK_NANOS = 1_000_000_000;
  private static final int TIMEOUT_MILLIS = 10_000;

  private final Engine engine;
  private final TokenBucket messages;
  private final Parker parker = new Parker(false);
  private volatile boolean closed;

  public WebhookNotifier(Engine engine, TimeSource time) {
    this.engine = engine;
    // A fault that comes and goes all night must not ring a telephone all night.
    messages = new TokenBucket(10, 1 / 600.0, time);
  }

  public void start() {
    Threads.start("alerts", this::run);
  }

  private void run() {
    List<String> told = List.of();
    for (; !closed; parker.pauseNanos(LOOK_NANOS)) {
      URI webhook = engine.patch().automation().webhook();
      List<String> problems = engine.health().problems();
      if (webhook != null && !problems.equals(told) && messages.tryAcquire()) {
        try {
          post(webhook, problems);
          told = problems;
        } catch (IOException e) {
          // The rest of the address is often a secret.
          LOG.warn(
              "the alert to {} was not delivered, and will be tried again: {}",
              webhook.getHost(),
              e.getClass().getSimpleName() + " " + e.getMessage());
        }
      }
    }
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
    closed = true;
    parker.wake();
  }
}
