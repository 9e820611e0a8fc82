package cellophone.web;

import cellophone.control.AddressSpace;
import cellophone.control.Controller;
import cellophone.support.Json;
import cellophone.support.ThreadJob;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Sends what WebSockets get unasked: the sound, notice of a changed patch, and pings. */
final class WebSocketBroadcaster implements ThreadJob {
  private static final long PING_NANOS = 2_000_000_000L;
  private static final long IDLE_NANOS = 200_000_000;
  private static final long STREAMING_NANOS = 20_000_000;

  /** The open OSC connections. Those that listen to the sound belong to the audio stream. */
  final Set<WebSocketConnection> connections = ConcurrentHashMap.newKeySet();

  private final Controller controller;
  private final OscQuery query;
  private final AudioStream audio;
  private AddressSpace announced;
  private long pingedAt = System.nanoTime();

  WebSocketBroadcaster(Controller controller, OscQuery query, AudioStream audio) {
    this.query = query;
    this.controller = controller;
    this.audio = audio;
    announced = controller.addresses();
  }

  @Override
  public long step() {
    AddressSpace current = controller.addresses();
    if (!current.equals(announced)) {
      if (!connections.isEmpty()) {
        for (Map<String, Object> command : query.changes(announced, current)) {
          String text = Json.compact(command);
          connections.forEach(each -> each.sendText(text));
        }
      }
      // Set last, so that a step that fails is followed by the notice again.
      announced = current;
    }
    if (System.nanoTime() - pingedAt > PING_NANOS) {
      pingedAt = System.nanoTime();
      connections.forEach(WebSocketConnection::ping);
    }
    return audio.sendPending() ? STREAMING_NANOS : IDLE_NANOS;
  }
}
