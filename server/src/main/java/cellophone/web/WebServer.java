package cellophone.web;

import cellophone.api.Audio;
import cellophone.control.Desk;
import cellophone.control.Switchboard;
import cellophone.control.Tree;
import cellophone.engine.Engine;
import cellophone.engine.Parking;
import cellophone.engine.Threads;
import cellophone.patch.Endpoint;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.channels.ServerSocketChannel;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.NetworkConnectionLimit;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.util.thread.QueuedThreadPool;
import org.eclipse.jetty.websocket.server.ServerWebSocketContainer;
import org.eclipse.jetty.websocket.server.WebSocketUpgradeHandler;
import org.jspecify.annotations.Nullable;

/** The HTTP port. */
public final class WebServer implements Closeable {
  private static final int MOST_CONNECTIONS = 512;
  private static final long PING_NANOS = 20_000_000_000L;

  private final Desk desk;
  private final Engine engine;
  private final Switchboard switchboard;
  private final ServerSocketChannel socket;
  private final Earpiece earpiece;
  private final Set<Peer> peers = ConcurrentHashMap.newKeySet();
  private final Parking parking = new Parking(false);
  private @Nullable Server jetty;
  private @Nullable Announcer announcer;
  private volatile boolean closed;

  /** Only takes the port, so that the sound need not wait for the rest. */
  public WebServer(Engine engine, Desk desk, Switchboard switchboard) throws IOException {
    this.engine = engine;
    this.desk = desk;
    this.switchboard = switchboard;
    earpiece = new Earpiece(engine.patch().audio());
    InetSocketAddress address =
        new InetSocketAddress(switchboard.address().getAddress(), engine.patch().http().port());
    socket = ServerSocketChannel.open();
    try {
      socket.setOption(StandardSocketOptions.SO_REUSEADDR, true).bind(address);
    } catch (IOException e) {
      socket.close();
      throw new IOException(
          "cannot listen for HTTP on %s: %s; choose another with --http-port"
              .formatted(
                  new Endpoint(address.getAddress().getHostAddress(), address.getPort()),
                  e.getMessage()),
          e);
    }
  }

  public int port() {
    return socket.socket().getLocalPort();
  }

  /** For the audio thread. */
  public void offer(Audio block) {
    earpiece.offer(block);
  }

  public synchronized void start() throws IOException {
    QueuedThreadPool threads = new QueuedThreadPool(16, 2);
    threads.setName("cellophone-web");
    threads.setDaemon(true);
    threads.setReservedThreads(0);
    threads.setStopTimeout(500);
    Server server = new Server(threads);
    jetty = server;
    HttpConfiguration http = new HttpConfiguration();
    http.setSendServerVersion(false);
    ServerConnector connector = new ServerConnector(server, 0, 1, new LenientHttp(http));
    connector.open(socket);
    server.addConnector(connector);
    server.addBean(new NetworkConnectionLimit(MOST_CONNECTIONS, server));
    String name = "Cellophone " + engine.patch().title();
    WebSocketUpgradeHandler sockets = WebSocketUpgradeHandler.from(server, this::mapSockets);
    sockets.setHandler(
        new Routes(engine, desk, new OscQuery(desk, name, switchboard.address().getPort())));
    Gate gate = new Gate(desk, engine.health());
    gate.setHandler(sockets);
    server.setHandler(gate);
    try {
      server.start();
    } catch (Exception e) {
      throw new IOException("the web server did not start: " + e, e);
    }
    announcer = new Announcer(switchboard.address(), port(), name);
    Threads.start("web-watch", this::watch);
  }

  private void mapSockets(ServerWebSocketContainer container) {
    container.setIdleTimeout(Duration.ofSeconds(60));
    container.addMapping(
        "/*",
        (request, response, callback) -> {
          response.setExtensions(List.of());
          InetSocketAddress remote =
              (InetSocketAddress) request.getConnectionMetaData().getRemoteSocketAddress();
          return (Routes.PAGE + "sound").equals(request.getHttpURI().getPath())
              ? new Peer(remote, null, earpiece.listeners)
              : new Peer(remote, switchboard, peers);
        });
  }

  private void watch() {
    Tree known = desk.tree();
    for (long pingedAt = System.nanoTime();
        !closed;
        parking.pauseNanos(earpiece.pump() ? 20_000_000 : 200_000_000)) {
      if (!known.equals(desk.tree())) {
        known = desk.tree();
        peers.forEach(peer -> peer.tell("PATH_CHANGED", "/"));
      }
      if (System.nanoTime() - pingedAt > PING_NANOS) {
        pingedAt = System.nanoTime();
        peers.forEach(Peer::ping);
      }
    }
  }

  @Override
  public synchronized void close() throws IOException {
    closed = true;
    parking.wake();
    try (socket) {
      if (announcer != null) {
        announcer.close();
      }
      if (jetty != null) {
        jetty.stop();
      }
    } catch (Exception e) {
      throw new IOException("the web server did not stop: " + e, e);
    }
  }
}
