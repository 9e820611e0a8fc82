package cellophone.trials.mishaps;

import cellophone.testing.Vectors;
import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;

/** Receives the alerts of all machines. */
final class Webhook implements AutoCloseable {
  /** A server sends so many in a row, and then one in ten minutes. */
  static final int ALLOWANCE = 10;

  private final HttpServer server;
  private final boolean inCluster;
  private final List<JsonNode> posts = new CopyOnWriteArrayList<>();

  Webhook(boolean inCluster) throws IOException {
    this.inCluster = inCluster;
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          try (exchange) {
            posts.add(Vectors.JSON.readTree(exchange.getRequestBody()));
            exchange.sendResponseHeaders(204, -1);
          }
        });
    server.start();
  }

  String url() {
    return "http://127.0.0.1:" + server.getAddress().getPort() + "/";
  }

  /** Oldest first, since {@link #forget}. */
  List<JsonNode> postsOf(Machine machine) {
    return posts.stream().filter(isFrom(machine)).toList();
  }

  void forget(Machine machine) {
    posts.removeIf(isFrom(machine));
    machine.hasAlerted = false;
  }

  private Predicate<JsonNode> isFrom(Machine machine) {
    return post -> !inCluster || post.get("text").asText().contains(", on " + machine.name + ": ");
  }

  @Override
  public void close() {
    server.stop(0);
  }
}
