package cellophone.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import cellophone.control.Controller;
import cellophone.engine.Health;
import cellophone.patch.HttpSettings;
import cellophone.patch.Patch;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.security.MessageDigest;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.eclipse.jetty.http.HttpCookie;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;

/**
 * Rejects a request from a network, for a host name or from an origin that the patch does not
 * allow, or without the patch's token.
 */
final class AccessFilter extends Handler.Wrapper {
  private static final String COOKIE = "cellophone";

  /** Host names that DNS rebinding cannot use: IP addresses, single labels and local names. */
  private static final Pattern LOCAL_HOST =
      Pattern.compile("localhost|.*\\.(local|localhost)|[^.]+|\\d+(\\.\\d+){3}|\\[.*]");

  private final Controller controller;
  private final Health health;

  AccessFilter(Controller controller, Health health) {
    this.controller = controller;
    this.health = health;
  }

  @Override
  public boolean handle(Request request, Response response, Callback callback) throws Exception {
    Patch patch = controller.addresses().patch();
    HttpSettings http = patch.http();
    InetAddress sender =
        ((InetSocketAddress) request.getConnectionMetaData().getRemoteSocketAddress()).getAddress();
    String host = canonicalHost(Request.getServerName(request));
    String origin = request.getHeaders().get("Origin");
    boolean allowedOrigin =
        origin != null && http.origins().stream().anyMatch(origin::equalsIgnoreCase);
    String why = null;
    if (!patch.osc().allows(sender)) {
      why = "This address is not in osc.allow.";
    } else if (!LOCAL_HOST.matcher(host).matches()
        && http.hosts().stream().map(AccessFilter::canonicalHost).noneMatch(host::equals)) {
      why = "This host name is not in http.hosts.";
    } else if (origin != null
        && !allowedOrigin
        && !origin
            .replaceFirst("^https?://", "")
            .equalsIgnoreCase(request.getHeaders().get("Host"))) {
      why = "This origin is not in http.origins.";
    } else if (http.token().isEmpty() || hasToken(request, response, http.token())) {
      if (allowedOrigin) {
        response.getHeaders().put("Access-Control-Allow-Origin", origin);
      }
      return super.handle(request, response, callback);
    }
    health.refused.incrementAndGet();
    HttpReply.text(
            why == null ? 401 : 403,
            requireNonNullElse(
                why, "This needs the patch's http.token: add ?token=... to the address."))
        .send(response, callback);
    return true;
  }

  /**
   * A token in the query string is also set as a cookie, so that the page's later requests carry
   * it.
   */
  private static boolean hasToken(Request request, Response response, String token) {
    Predicate<String> matches =
        given -> MessageDigest.isEqual(given.getBytes(UTF_8), token.getBytes(UTF_8));
    // Cookies do not tell ports apart, and one machine may have several servers.
    String cookie = COOKIE + Request.getLocalPort(request);
    String query = requireNonNullElse(request.getHttpURI().getQuery(), "");
    if (Stream.of(query.split("&", -1))
        .anyMatch(each -> each.startsWith("token=") && matches.test(each.substring(6)))) {
      Response.addCookie(
          response,
          HttpCookie.build(cookie, token)
              .path("/")
              .httpOnly(true)
              .sameSite(HttpCookie.SameSite.STRICT)
              .maxAge(400L * 86_400)
              .build());
      return true;
    }
    return matches.test(
            requireNonNullElse(request.getHeaders().get("Authorization"), "")
                .replaceFirst("^Bearer ", ""))
        || Request.getCookies(request).stream()
            .anyMatch(each -> each.getName().equals(cookie) && matches.test(each.getValue()));
  }

  /**
   * Drops the dot that ends a fully qualified name, as mDNS clients give it. A single label keeps
   * its dot, since it then names a top-level domain and not a local host.
   */
  private static String canonicalHost(String name) {
    return name.toLowerCase(Locale.ROOT).replaceFirst("^(localhost|.+\\..+)\\.$", "$1");
  }
}
