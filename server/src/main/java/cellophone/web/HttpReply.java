package cellophone.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import cellophone.support.Json;
import java.nio.ByteBuffer;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;

/**
 * A complete HTTP response. It always has a length, since some OSCQuery clients cannot read chunks.
 */
record HttpReply(int status, String type, String body) {
  static final HttpReply NO_SUCH_FILE = text(404, "There is no such file.");

  static HttpReply text(int status, String text) {
    return new HttpReply(status, "text/plain", text + "\n");
  }

  static HttpReply json(int status, Object value) {
    return new HttpReply(status, "application/json", Json.compact(value));
  }

  void send(Response response, Callback callback) {
    byte[] bytes = body.getBytes(UTF_8);
    response.setStatus(status);
    response
        .getHeaders()
        .put("Content-Type", type + "; charset=utf-8")
        .put("Content-Length", bytes.length)
        .put("Cache-Control", "no-store")
        .put("X-Content-Type-Options", "nosniff")
        .put("Referrer-Policy", "no-referrer")
        .put(
            "Content-Security-Policy",
            "default-src 'self'; connect-src 'self' ws: wss:; img-src 'self' data:; frame-ancestors 'self'");
    response.write(true, ByteBuffer.wrap(bytes), callback);
  }
}
