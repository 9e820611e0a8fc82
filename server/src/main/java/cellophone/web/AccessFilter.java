package cellophone.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import cellophone.control.Controller;
import cellophone.engine.Health;
import cellophone.patch.HttpSettings;
import cellophone.patch.Patch;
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
 * allow, or without the patch's token. The staff's token reaches only the {@link StaffPage}.
 */
final class AccessFilter extends Handler.Wrapper {
  private static final String COOKIE = "cellophone";
  private static final String STAFF_COOKIE = "cellophone-staff";

  /** Host names that DNS rebinding cannot use: IP addresses, single labels and local names. */
  private static final Pattern LOCAL_HOST =
      Pattern.compile("localhost|.*\\.(local|localhost)|[^.]+|\\d+(\\.\\d+){3}|\\[.*]");

  private final Controller controller;
  private final Health health;
  private final StaffPage staffPage;

  AccessFilter(Controller controller, Health health, StaffPage staffPage) {
    this.controller = controller;
    this.health = health;
    this.staffPage = staffPage;
  }

  @Override
  public boolean handle(Request request, Response response, Callback callback) throws Exception {
    Patch patch = controller.addresses().patch();
    HttpSettings http = patch.http();
    String host = canonicalHost(Request.getServerName(request));
    String origin = request.getHeaders().get("Origin");
    boolean allowedOrigin =
        origin != null && http.origins().stream().anyMatch(origin::equalsIgnoreCase);
    String why = null;
    if (!patch.osc().allows(Requests.sender(request).getAddress())) {
      why = "This address is not in osc.allow.";
    } else if (!LOCAL_HOST.matcher(host).matches()
        && http.hosts().stream().map(AccessFilter::canonicalHost).noneMatch(host::equals)) {
      why = "This host name is not in http.hosts.";
    } else if (!allowedOrigin && isForeign(request)) {
      why = "This origin is not in http.origins.";
    } else if (!StaffPage.owns(request) && carries(request, STAFF_COOKIE, staffToken(patch))) {
      why = "The staff's token opens only " + StaffPage.PATH + ".";
    } else if (hasAccess(request, response, patch)) {
      if (allowedOrigin) {
        response.getHeaders().put("Access-Control-Allow-Origin", origin);
      }
      if (!StaffPage.owns(request)) {
        return super.handle(request, response, callback);
      }
      // Answered here, since the next handler would make an OSC socket of any path.
      staffPage.reply(request).send(response, callback);
      return true;
    }
    health.refused.incrementAndGet();
    String needed =
        StaffPage.owns(request) && !staffToken(patch).isEmpty() ? "staff.token" : "http.token";
    HttpReply.text(
            why == null ? 401 : 403,
            requireNonNullElse(
                why, "This needs the patch's " + needed + ": add ?token=... to the address."))
        .send(response, callback);
    return true;
  }

  private static String staffToken(Patch patch) {
    return patch.automation().staff().token();
  }

  /**
   * A token in the query string is also set as a cookie, so that the page's later requests carry
   * it.
   */
  private boolean hasAccess(Request request, Response response, Patch patch) {
    String own = patch.http().token();
    String staff = StaffPage.owns(request) ? staffToken(patch) : "";
    if (inQuery(request).anyMatch(matching(own).or(this::isEditToken))) {
      setCookie(request, response, COOKIE, own, "/");
      setCookie(request, response, STAFF_COOKIE, staff, StaffPage.PATH);
      return true;
    } else if (inQuery(request).anyMatch(matching(staff))) {
      setCookie(request, response, STAFF_COOKIE, staff, StaffPage.PATH);
      return true;
    }
    return (own.isEmpty() && staff.isEmpty())
        || inHeader(request).anyMatch(this::isEditToken)
        || carries(request, COOKIE, own)
        || carries(request, STAFF_COOKIE, staff);
  }

  private static void setCookie(
      Request request, Response response, String name, String token, String path) {
    if (!token.isEmpty()) {
      Response.addCookie(
          response,
          HttpCookie.build(cookieName(request, name), token)
              .path(path)
              .httpOnly(true)
              .sameSite(HttpCookie.SameSite.STRICT)
              .maxAge(400L * 86_400)
              .build());
    }
  }

  /** Cookies do not tell ports apart, and one machine may have several servers. */
  private static String cookieName(Request request, String name) {
    return name + Request.getLocalPort(request);
  }

  private static boolean carries(Request request, String cookie, String token) {
    Stream<String> inCookie =
        Request.getCookies(request).stream()
            .filter(each -> each.getName().equals(cookieName(request, cookie)))
            .map(HttpCookie::getValue);
    return Stream.of(inQuery(request), inHeader(request), inCookie)
        .flatMap(each -> each)
        .anyMatch(matching(token));
  }

  /** Nothing matches a token that the patch does not have. */
  private static Predicate<String> matching(String token) {
    return given ->
        !token.isEmpty() && MessageDigest.isEqual(given.getBytes(UTF_8), token.getBytes(UTF_8));
  }

  private static Stream<String> inQuery(Request request) {
    return Requests.queryItems(request)
        .filter(each -> each.startsWith("token="))
        .map(each -> each.substring("token=".length()));
  }

  private static Stream<String> inHeader(Request request) {
    return Stream.ofNullable(request.getHeaders().get("Authorization"))
        .map(each -> each.replaceFirst("^Bearer ", ""));
  }

  private static boolean isForeign(Request request) {
    String origin = request.getHeaders().get("Origin");
    return origin != null
        && !origin
            .replaceFirst("^https?://", "")
            .equalsIgnoreCase(request.getHeaders().get("Host"));
  }

  private boolean isEditToken(String given) {
    return controller.editor().filter(editor -> editor.accepts(given)).isPresent();
  }

  /**
   * Whether the request carries the token of {@code --edit}, and comes from no other site, even one
   * in {@code http.origins}. That token is never a cookie, which any server on the host would get.
   */
  boolean mayEdit(Request request) {
    return !isForeign(request)
        && Stream.concat(inQuery(request), inHeader(request)).anyMatch(this::isEditToken);
  }

  /** This machine needs no token to save, but one that it gives must be right. */
  boolean maySave(Request request) {
    String own = controller.addresses().patch().http().token();
    return mayEdit(request)
        || (controller.editor().isPresent()
            && Requests.sender(request).getAddress().isLoopbackAddress()
            && !isForeign(request)
            && Stream.concat(inQuery(request), inHeader(request)).allMatch(own::equals));
  }

  /**
   * Drops the dot that ends a fully qualified name, as mDNS clients give it. A single label keeps
   * its dot, since it then names a top-level domain and not a local host.
   */
  private static String canonicalHost(String name) {
    return name.toLowerCase(Locale.ROOT).replaceFirst("^(localhost|.+\\..+)\\.$", "$1");
  }
}
