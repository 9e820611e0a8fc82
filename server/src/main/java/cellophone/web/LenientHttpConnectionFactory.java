package cellophone.web;

import org.eclipse.jetty.http.HttpVersion;
import org.eclipse.jetty.io.Connection;
import org.eclipse.jetty.io.EndPoint;
import org.eclipse.jetty.server.Connector;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.internal.HttpConnection;

/** Accepts {@code GET ?HOST_INFO} without a leading slash, as Chataigne sends it. */
final class LenientHttpConnectionFactory extends HttpConnectionFactory {
  LenientHttpConnectionFactory(HttpConfiguration configuration) {
    super(configuration);
  }

  @Override
  public Connection newConnection(Connector connector, EndPoint end) {
    // Jetty refuses such a request before any handler or customizer sees it.
    HttpConnection connection =
        new HttpConnection(getHttpConfiguration(), connector, end) {
          @Override
          protected HttpStreamOverHTTP1 newHttpStream(
              String method, String uri, HttpVersion version) {
            return super.newHttpStream(
                method, uri != null && uri.startsWith("?") ? "/" + uri : uri, version);
          }
        };
    return configure(connection, connector, end);
  }
}
