package cellophone.osc;

import cellophone.control.BadMessage;
import cellophone.control.Message;
import cellophone.patch.Endpoint;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/** A client that subscribes to a server, and subscribes again whenever the server comes back. */
public final class Watcher {
  /** Is told what happens, on the thread that calls {@link #run}. */
  public interface Listener {
    /** A value, a change or a part of a frame. */
    void received(Message message);

    /** That the server has gone or is back, in words for the user. */
    void connectionChanged(String how);

    /** Is asked after every message, and several times a second. */
    boolean isDone();
  }

  private static final int POLL_MILLIS = 100;
  private static final long PING_NANOS = 2_000_000_000L;
  private static final long RETRY_NANOS = 250_000_000;

  private final Endpoint server;
  private final List<Message> subscriptions;
  private final Listener listener;
  private boolean hasConnected;
  private boolean lost;

  /** The options are those of {@code /server/subscribe}: names and values in turn. */
  public Watcher(Endpoint server, List<String> patterns, List<Object> options, Listener listener) {
    this.server = server;
    subscriptions =
        patterns.stream()
            .map(
                pattern ->
                    new Message(
                        "/server/subscribe",
                        Stream.concat(Stream.of(pattern), options.stream()).toList()))
            .toList();
    this.listener = listener;
  }

  /**
   * Runs until the listener is done.
   *
   * @throws IOException if there is no server at the start
   * @throws BadMessage if the server refuses a subscription
   */
  public void run() throws IOException, BadMessage {
    while (!listener.isDone()) {
      try (ServerConnection connection = new ServerConnection(server)) {
        follow(connection);
      } catch (IOException e) {
        if (!hasConnected) {
          throw e;
        } else if (!lost) {
          lost = true;
          listener.connectionChanged(e.getMessage() + "; waiting for it to come back");
        }
        LockSupport.parkNanos(RETRY_NANOS);
      }
    }
  }

  private void follow(ServerConnection connection) throws IOException, BadMessage {
    for (Message subscription : subscriptions) {
      connection.send(subscription);
    }
    // Pings show up a server that has frozen, or a cable that has been pulled. The silence is
    // counted in polls, so that time spent in a blocked listener is not held against the server.
    long nextPing = System.nanoTime();
    for (int silentMillis = 0; !listener.isDone(); ) {
      if (System.nanoTime() - nextPing >= 0) {
        connection.send(ServerConnection.PING);
        nextPing = System.nanoTime() + PING_NANOS;
      }
      Message message = connection.receive(POLL_MILLIS);
      silentMillis = message == null ? silentMillis + POLL_MILLIS : 0;
      if (silentMillis >= ServerConnection.TIMEOUT_MILLIS) {
        throw connection.noAnswer();
      } else if (message != null) {
        deliver(message);
      }
    }
    if (!hasConnected) {
      throw connection.noAnswer();
    }
  }

  private void deliver(Message message) {
    hasConnected = true;
    if (lost) {
      lost = false;
      listener.connectionChanged("the server at " + server + " is back");
    }
    if (!message.address().equals(ServerConnection.PONG)) {
      listener.received(message);
    }
  }
}
