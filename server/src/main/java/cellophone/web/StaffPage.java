package cellophone.web;

import static java.util.Objects.requireNonNull;

import cellophone.api.Names;
import cellophone.control.BadMessage;
import cellophone.control.Controller;
import cellophone.control.Message;
import cellophone.engine.Engine;
import cellophone.engine.Health;
import cellophone.patch.MessageSpec;
import cellophone.patch.Staff;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.eclipse.jetty.server.Request;

/**
 * The staff's page, and all that it can do. It has no OSC socket, so that the staff's token leads
 * to no message but those made here.
 */
final class StaffPage {
  static final String PATH = "/server/staff";

  private static final String GAIN = "/server/gain";
  private static final String OVERRIDE = "/server/override";

  /** Visitors are listening, so a scene does not jump. */
  private static final int MORPH_SECONDS = 2;

  /** They are served under the page's own path, which is as far as its token reaches. */
  private static final Set<String> FILES =
      Set.of("staff.js", "staff.css", "dom.js", "token.js", "drag.js", "hours.js", "icon.svg");

  private final Engine engine;
  private final Controller controller;

  StaffPage(Engine engine, Controller controller) {
    this.engine = engine;
    this.controller = controller;
  }

  static boolean owns(Request request) {
    return (Requests.path(request) + "/").startsWith(PATH + "/");
  }

  HttpReply reply(Request request) throws IOException {
    String name = Requests.path(request).substring(PATH.length()).replaceFirst("^/", "");
    if (request.getMethod().equals("POST")) {
      try {
        return act(name, Requests.parameter(request, "to"));
      } catch (BadMessage e) {
        return HttpReply.text(409, e.why());
      }
    } else if (!Requests.onlyReads(request)) {
      return HttpReply.text(405, "Only GET and POST are served.");
    } else if (name.equals("state")) {
      return HttpReply.json(200, state());
    } else if (name.isEmpty() || FILES.contains(name)) {
      return Routes.file(name.isEmpty() ? "staff.html" : name);
    }
    return HttpReply.text(404, "The staff's page has no such part.");
  }

  private HttpReply act(String action, String to) throws BadMessage {
    return switch (action) {
      case "open" -> setOpen(true);
      case "close" -> setOpen(false);
      case "volume" -> setVolume(to);
      case "scene" -> recall(to);
      default -> HttpReply.text(404, "The staff can open, close, and set the volume or a scene.");
    };
  }

  /** What the hours would do anyway needs no override, which would outlast their next change. */
  private HttpReply setOpen(boolean open) throws BadMessage {
    boolean isUsual = engine.health().hours().usuallyOpen() == open;
    return send(Message.of(OVERRIDE, isUsual ? "none" : open ? "open" : "closed"));
  }

  private HttpReply setVolume(String decibels) throws BadMessage {
    List<Double> range = staff().volume();
    if (range.isEmpty()) {
      return HttpReply.text(403, "The patch gives the staff no volume.");
    } else if (!decibels.matches("-?\\d{1,9}(\\.\\d{1,20})?")) {
      return HttpReply.text(400, "Expected decibels, as in volume?to=-12.");
    }
    double level = Math.max(range.get(0), Math.min(range.get(1), Double.parseDouble(decibels)));
    return send(Message.of(GAIN, level));
  }

  private HttpReply recall(String name) throws BadMessage {
    for (String scene : staff().scenes()) {
      if (Names.canonical(scene).equals(Names.canonical(name))) {
        return send(Message.of(MessageSpec.SCENE, scene, MORPH_SECONDS));
      }
    }
    return HttpReply.text(403, "The patch does not give the staff that scene.");
  }

  private HttpReply send(Message message) throws BadMessage {
    controller.handle(List.of(message), Controller.NOW);
    return HttpReply.json(200, state());
  }

  private Map<String, Object> state() {
    Health health = engine.health();
    Map<String, Object> state = new LinkedHashMap<>();
    state.put("title", controller.addresses().patch().title());
    state.put("hours", health.hours().toJson());
    state.put("muted", value("/server/mute"));
    state.put("level", value(GAIN));
    state.put("volume", staff().volume());
    state.put("scenes", staff().scenes());
    state.put("scene", controller.scenes().current());
    state.putAll(HealthReport.of(health.problemsWithKinds()));
    return state;
  }

  private Object value(String address) {
    return requireNonNull(
        controller.values().get(requireNonNull(controller.addresses().parameter(address))));
  }

  private Staff staff() {
    return controller.addresses().patch().automation().staff();
  }
}
