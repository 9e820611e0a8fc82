package cellophone.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import cellophone.control.Controller;
import cellophone.engine.Engine;
import cellophone.engine.Health;
import cellophone.patch.BadPatch;
import cellophone.patch.ReservedRoute;
import cellophone.picture.Wall;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Map;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;

/**
 * Routes HTTP requests. OSCQuery owns the root, so every other route is a {@link ReservedRoute} or
 * lies under {@link #PAGE}, which no module name can match.
 */
final class Routes extends Handler.Abstract {
  static final String PAGE = "/.page/";

  /** Followed by what follows {@code /view/} in a wall's address. */
  private static final String WALL = PAGE + "view/";

  private static final Map<String, String> TYPES =
      Map.of(
          "html", "text/html", "js", "text/javascript", "css", "text/css", "svg", "image/svg+xml");

  private final Engine engine;
  private final Controller controller;
  private final OscQuery query;
  private final AccessFilter access;
  private final EditorRoutes editor;
  private final PageLibraries libraries = new PageLibraries();
  private final boolean hasState;

  Routes(
      Engine engine, Controller controller, OscQuery query, AccessFilter access, boolean hasState) {
    this.hasState = hasState;
    this.access = access;
    editor = new EditorRoutes(controller, access);
    this.engine = engine;
    this.controller = controller;
    this.query = query;
  }

  @Override
  public boolean handle(Request request, Response response, Callback callback) throws IOException {
    reply(request).send(response, callback);
    return true;
  }

  private HttpReply reply(Request request) throws IOException {
    String path = Requests.path(request);
    String attribute =
        Requests.queryItems(request)
            .map(each -> each.replaceFirst("=.*", ""))
            .filter(each -> !each.equals("token"))
            .findFirst()
            .orElse("");
    boolean browser = Requests.header(request, "Accept").contains("text/html");
    if (path.startsWith(EditorRoutes.PATH)) {
      return editor.reply(request, path.substring(EditorRoutes.PATH.length()));
    } else if (!Requests.onlyReads(request)) {
      return HttpReply.text(405, "Only GET is served. Changes go over OSC or the WebSocket.");
    } else if (path.equals(ReservedRoute.HEALTH.path())) {
      List<Health.Problem> problems = engine.health().problemsWithKinds();
      Map<String, Object> report = HealthReport.of(problems);
      report.put("open", engine.openness() > 0);
      return HttpReply.json(problems.isEmpty() ? 200 : 503, report);
    } else if (path.equals(ReservedRoute.METRICS.path())) {
      return new HttpReply(200, "text/plain; version=0.0.4", Metrics.of(engine));
    } else if (path.equals(PAGE + "patch")) {
      return HttpReply.json(200, PageModel.of(controller));
    } else if (path.equals(PAGE + "status")) {
      return HttpReply.json(200, controller.status());
    } else if (path.startsWith(WALL)) {
      String options = Requests.query(request);
      return HttpReply.json(
          200, new Wall(controller.addresses(), path.substring(WALL.length()), options).toJson());
    } else if (path.equals(PAGE + "unsaved")) {
      return unsaved(request);
    } else if (path.startsWith(PageLibraries.PATH)) {
      return libraries.reply(path.substring(PageLibraries.PATH.length()));
    } else if (path.equals(PAGE + "scene")) {
      String name = Requests.parameter(request, "name");
      return HttpReply.json(
          200, controller.scenes().addresses(controller.addresses().patch(), name));
    } else if (path.startsWith(PAGE)) {
      return file(path.substring(PAGE.length()));
    } else if (path.startsWith(ReservedRoute.VIEW.path() + "/")) {
      return file("projector.html");
    } else if (path.equals("/") && ((browser && attribute.isEmpty()) || attribute.equals("HTML"))) {
      return file("index.html");
    }
    return query.answer(path, attribute);
  }

  private HttpReply unsaved(Request request) {
    try {
      return HttpReply.json(
          200,
          Map.of(
              "values", controller.unsaved().differences(),
              "takenOver", controller.unsaved().takenOver(),
              "scenes", controller.unsaved().scenes(),
              "hasState", hasState,
              "maySave", access.maySave(request)));
    } catch (BadPatch e) {
      return HttpReply.text(409, "The patch cannot be read without its flags: " + e.why());
    }
  }

  static HttpReply file(String name) throws IOException {
    String type = TYPES.get(name.replaceFirst("^[a-z-]+\\.", ""));
    try (InputStream in = type == null ? null : Routes.class.getResourceAsStream("page/" + name)) {
      return in == null || type == null
          ? HttpReply.NO_SUCH_FILE
          : new HttpReply(200, type, new String(in.readAllBytes(), UTF_8));
    }
  }
}
