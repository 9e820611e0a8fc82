package cellophone.web;

import cellophone.api.Audio;
import cellophone.control.AddressSpace;
import cellophone.control.Controller;
import cellophone.control.OscEndpoint;
import cellophone.engine.Engine;
import cellophone.patch.Endpoint;
import cellophone.support.Parker;
import cellophone.support.Threads;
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

  private final Controller controller;
  private final Engine engine;
  private final OscEndpoint endpoint;
  private final ServerSocketChannel socket;
  private final AudioStream earpiece;
  private final Set<WebSocketConnection> peers = ConcurrentHashMap.newKeySet();
  private final Parker parker = new Parker(false);
  private @Nullable Server jetty;
  private @Nullable MdnsAdvertiser announcer;
  private volatile boolean closed;

  /** Only takes the port, so that the sound need not wait for the rest. */
  public WebServer(Engine engine, Controller controller, OscEndpoint endpoint) throws IOException {
    this.engine = engine;
    this.controller = controller;
    this.endpoint = endpoint;
    earpiece = new AudioStream(engine.patch().audio());
    InetSocketAddress address =
        new InetSocketAddress(endpoint.address().getAddress(), engine.patch().http().port());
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
    ServerConnector connector =
        new ServerConnector(server, 0, 1, new LenientHttpConnectionFactory(http));
    connector.open(socket);
    server.addConnector(connector);
    server.addBean(new NetworkConnectionLimit(MOST_CONNECTIONS, server));
    String name = "Cellophone " + engine.patch().title();
    WebSocketUpgradeHandler sockets = WebSocketUpgradeHandler.from(server, this::mapSockets);
    sockets.setHandler(
        new Routes(
            engine, controller, new OscQuery(controller, name, endpoint.address().getPort())));
    AccessFilter gate = new AccessFilter(controller, engine.health());
    gate.setHandler(sockets);
    server.setHandler(gate);
    try {
      server.start();
    } catch (Exception e) {
      throw new IOException("the web server did not start: " + e, e);
    }
    announcer = new MdnsAdvertiser(endpoint.address(), port(), name);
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
              ? new WebSocketConnection(remote, null, earpiece.listeners)
              : new WebSocketConnection(remote, endpoint, peers);
        });
  }

  private void watch() {
    AddressSpace known = controller.addresses();
    for (long pingedAt = System.nanoTime();
        !closed;
        parker.pauseNanos(earpiece.sendPending() ? 20_000_000 : 200_000_000)) {
      if (!known.equals(controller.addresses())) {
        known = controller.addresses();
        peers.forEach(peer -> peer.sendNotification("PATH_CHANGED", "/"));
      }
      if (System.nanoTime() - pingedAt > PING_NANOS) {
        pingedAt = System.nanoTime();
        peers.forEach(WebSocketConnection::ping);
      }
    }
  }

  @Override
  public synchronized void close() throws IOException {
    closed = true;
    parker.wake();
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
