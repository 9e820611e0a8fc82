package cellophone.web;

import cellophone.control.Message;
import cellophone.control.OscEndpoint;
import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.eclipse.jetty.websocket.api.Callback;
import org.eclipse.jetty.websocket.api.Session;
import org.jspecify.annotations.Nullable;

/**
 * One WebSocket: OSC packets in binary frames, and OSCQuery commands in text frames. It is public
 * only because Jetty calls it by reflection.
 */
public final class WebSocketConnection
    implements Session.Listener.AutoDemanding, OscEndpoint.Connection {
  private static final int BUSY_BYTES = 1 << 20;
  private static final int MAX_QUEUED_BYTES = 1 << 23;
  private static final int MAX_UNANSWERED = 2;
  private static final JsonFactory JSON = new JsonFactory();

  private final InetSocketAddress remote;
  private final boolean maySave;
  private final @Nullable OscEndpoint endpoint;
  private final Set<WebSocketConnection> connections;
  private final AtomicLong queuedBytes = new AtomicLong();
  private final AtomicLong unanswered = new AtomicLong();
  private volatile boolean answersPings;
  private volatile @Nullable Session session;

  /**
   * The connection adds itself to the set while it is open. Without an endpoint, it ignores what it
   * receives.
   */
  WebSocketConnection(
      InetSocketAddress remote,
      boolean maySave,
      @Nullable OscEndpoint endpoint,
      Set<WebSocketConnection> connections) {
    this.remote = remote;
    this.maySave = maySave;
    this.endpoint = endpoint;
    this.connections = connections;
  }

  @Override
  public InetSocketAddress remote() {
    return remote;
  }

  @Override
  public boolean maySave() {
    return maySave;
  }

  @Override
  public boolean isBusy() {
    return queuedBytes.get() > BUSY_BYTES;
  }

  @Override
  public void send(ByteBuffer packet) {
    Session open = session;
    int size = packet.remaining();
    if (open != null && queuedBytes.get() < MAX_QUEUED_BYTES) {
      queuedBytes.addAndGet(size);
      open.sendBinary(
          ByteBuffer.allocate(size).put(packet).flip(),
          Callback.from(
              () -> queuedBytes.addAndGet(-size), failure -> queuedBytes.addAndGet(-size)));
    }
  }

  void sendText(String text) {
    Session open = session;
    if (open != null && !isBusy()) {
      open.sendText(text, Callback.NOOP);
    }
  }

  /**
   * Keeps an idle connection open. A phone that has left the network closes nothing, so a client
   * that stops answering loses its notes. One that has never answered may not know pings.
   */
  void ping() {
    Session open = session;
    if (unanswered.incrementAndGet() > MAX_UNANSWERED && answersPings && endpoint != null) {
      endpoint.releaseNotes(this);
    }
    if (open != null && !isBusy()) {
      open.sendPing(ByteBuffer.allocate(0), Callback.NOOP);
    }
  }

  @Override
  public void onWebSocketOpen(Session opened) {
    session = opened;
    connections.add(this);
    ping();
  }

  @Override
  public void onWebSocketPong(ByteBuffer payload) {
    answersPings = true;
    unanswered.set(0);
  }

  @Override
  public void onWebSocketBinary(ByteBuffer payload, Callback callback) {
    unanswered.set(0);
    if (endpoint != null) {
      endpoint.receive(this, payload);
    }
    callback.succeed();
  }

  @Override
  public void onWebSocketText(String text) {
    Map<String, String> fields = new HashMap<>();
    try (JsonParser parser = JSON.createParser(text)) {
      for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
        if (token == JsonToken.VALUE_STRING) {
          fields.put(parser.currentName(), parser.getText());
        }
      }
    } catch (IOException notJson) {
      return;
    }
    String command = fields.getOrDefault("COMMAND", "");
    if (endpoint != null && command.matches("LISTEN|IGNORE")) {
      endpoint.receive(
          this,
          Message.of(
              command.equals("LISTEN") ? "/server/subscribe" : "/server/unsubscribe",
              fields.getOrDefault("DATA", "")));
    }
  }

  @Override
  public void onWebSocketError(Throwable cause) {
    end();
  }

  @Override
  public void onWebSocketClose(int status, String reason, Callback callback) {
    end();
    callback.succeed();
  }

  private void end() {
    session = null;
    if (connections.remove(this) && endpoint != null) {
      endpoint.disconnect(this);
    }
  }
}
