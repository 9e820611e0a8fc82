package cellophone.web;

import static java.util.Objects.requireNonNullElse;

import java.net.InetSocketAddress;
import java.util.stream.Stream;
import org.eclipse.jetty.server.Request;

/** The parts of a request. One that is absent reads as an empty text. */
final class Requests {
  private Requests() {}

  /** Decoded. */
  static String path(Request request) {
    return requireNonNullElse(request.getHttpURI().getDecodedPath(), "");
  }

  /** As it was sent. */
  static String query(Request request) {
    return requireNonNullElse(request.getHttpURI().getQuery(), "");
  }

  /** Each {@code key=value} of the query, in order and not decoded. */
  static Stream<String> queryItems(Request request) {
    return Stream.of(query(request).split("&", -1));
  }

  /** The decoded value of one key of the query. */
  static String parameter(Request request, String key) {
    return requireNonNullElse(Request.extractQueryParameters(request).getValue(key), "");
  }

  static String header(Request request, String name) {
    return requireNonNullElse(request.getHeaders().get(name), "");
  }

  /** Whether it is a GET or a HEAD. */
  static boolean onlyReads(Request request) {
    return request.getMethod().matches("GET|HEAD");
  }

  static InetSocketAddress sender(Request request) {
    return (InetSocketAddress) request.getConnectionMetaData().getRemoteSocketAddress();
  }
}
