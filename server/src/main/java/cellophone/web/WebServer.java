package cellophone.web;

import cellophone.api.Audio;
import cellophone.control.Controller;
import cellophone.control.OscEndpoint;
import cellophone.engine.Engine;
import cellophone.patch.Endpoint;
import cellophone.support.SupervisedThread;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.channels.ServerSocketChannel;
import java.time.Duration;
import java.util.List;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.NetworkConnectionLimit;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.util.thread.QueuedThreadPool;
import org.eclipse.jetty.websocket.server.ServerWebSocketContainer;
import org.eclipse.jetty.websocket.server.WebSocketUpgradeHandler;
import org.jspecify.annotations.Nullable;

/** The HTTP port: Jetty, with the access filter, the WebSockets and the routes in that order. */
public final class WebServer implements Closeable {
  private static final int MAX_CONNECTIONS = 512;

  /** JmDNS takes seconds to say goodbye, but its first packet is enough. */
  private static final long MDNS_CLOSE_MILLIS = 1500;

  private final Controller controller;
  private final Engine engine;
  private final OscEndpoint endpoint;
  private final ServerSocketChannel socket;
  private final AudioStream audioStream;
  private final String name;
  private final boolean hasState;
  private final OscQuery query;
  private final AccessFilter filter;
  private final WebSocketBroadcaster broadcaster;
  private final SupervisedThread broadcastThread;
  private @Nullable Server jetty;
  private @Nullable SupervisedThread mdnsThread;

  /** Only binds the port. Jetty is slow to start, and the sound should not wait for it. */
  public WebServer(Engine engine, Controller controller, OscEndpoint endpoint, boolean hasState)
      throws IOException {
    this.hasState = hasState;
    this.engine = engine;
    this.controller = controller;
    this.endpoint = endpoint;
    filter = new AccessFilter(controller, engine.health(), new StaffPage(engine, controller));
    audioStream = new AudioStream(engine);
    name = "Cellophone " + engine.patch().title();
    query = new OscQuery(controller, name, endpoint.address().getPort());
    broadcaster = new WebSocketBroadcaster(controller, query, audioStream);
    broadcastThread = engine.health().supervisor().thread("websockets", broadcaster);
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

  /** Called on the audio thread with each block, for the browsers that listen. */
  public void offer(Audio block) {
    audioStream.offer(block);
  }

  public synchronized void start() throws IOException {
    QueuedThreadPool threads = new QueuedThreadPool(16, 2);
    // Jetty catches what a request throws, and replaces its own threads.
    threads.setName("jetty");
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
    server.addBean(new NetworkConnectionLimit(MAX_CONNECTIONS, server));

    WebSocketUpgradeHandler sockets = WebSocketUpgradeHandler.from(server, this::mapSockets);
    sockets.setHandler(new Routes(engine, controller, query, filter, hasState));
    filter.setHandler(sockets);
    server.setHandler(filter);
    try {
      server.start();
    } catch (Exception e) {
      throw new IOException("the web server did not start: " + e, e);
    }
    broadcastThread.start();
    if (!endpoint.address().getAddress().isLoopbackAddress()) {
      mdnsThread =
          engine
              .health()
              .supervisor()
              .thread("mdns", new MdnsAdvertiser(endpoint.address(), port(), name));
      mdnsThread.start();
    }
  }

  private void mapSockets(ServerWebSocketContainer container) {
    container.setIdleTimeout(Duration.ofSeconds(60));
    container.addMapping(
        "/*",
        (request, response, callback) -> {
          response.setExtensions(List.of());
          InetSocketAddress remote = Requests.sender(request);
          return (Routes.PAGE + "sound").equals(request.getHttpURI().getPath())
              ? new WebSocketConnection(remote, false, null, audioStream.listeners)
              : new WebSocketConnection(
                  remote, filter.maySave(request), endpoint, broadcaster.connections);
        });
  }

  @Override
  public synchronized void close() throws IOException {
    broadcastThread.close();
    try (socket) {
      if (mdnsThread != null) {
        mdnsThread.close(MDNS_CLOSE_MILLIS);
      }
      if (jetty != null) {
        jetty.stop();
      }
    } catch (Exception e) {
      throw new IOException("the web server did not stop: " + e, e);
    }
  }
}
