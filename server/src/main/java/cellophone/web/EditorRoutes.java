package cellophone.web;

import cellophone.api.Place;
import cellophone.api.TextFiles;
import cellophone.control.Controller;
import cellophone.control.PatchEditor;
import cellophone.engine.Refusal;
import cellophone.patch.BadPatch;
import cellophone.patch.EditorReference;
import cellophone.patch.Mistake;
import cellophone.patch.Patch;
import cellophone.patch.PatchSource;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.eclipse.jetty.server.Request;

/** What the page's editor asks for. Nothing is read or written before the token has been seen. */
final class EditorRoutes {
  static final String PATH = Routes.PAGE + "editor/";

  private static final int MAX_MISTAKES = 200;

  private final Controller controller;
  private final AccessFilter access;

  EditorRoutes(Controller controller, AccessFilter access) {
    this.controller = controller;
    this.access = access;
  }

  HttpReply reply(Request request, String name) {
    PatchEditor editor = controller.editor().orElse(null);
    if (editor == null) {
      return HttpReply.text(403, "The patch can be edited only if it is run with --edit.");
    } else if (!access.mayEdit(request)) {
      return HttpReply.text(
          403, "Editing needs the address of the 'ready' line, whose token is new at each start.");
    }
    Patch playing = controller.addresses().patch();
    try {
      return switch (request.getMethod() + " " + name) {
        case "GET reference" ->
            HttpReply.json(
                200,
                Map.of(
                    "declarations", EditorReference.of(playing.catalog()),
                    "outline", EditorReference.outline(playing)));
        case "GET allowed" -> HttpReply.text(200, "This token may edit the patch.");
        case "GET text" -> file(editor.text());
        case "GET playing" -> file(playing.source().text());
        case "POST check" -> checked(editor.check(body(request)), playing);
        case "PUT text" -> {
          String revision = Requests.header(request, "If-Match");
          String text = body(request);
          editor.apply(text, revision);
          yield file(text);
        }
        default -> HttpReply.NO_SUCH_FILE;
      };
    } catch (BadPatch e) {
      return HttpReply.json(
          name.equals("check") ? 200 : 422,
          Map.of("mistakes", mistakes(e.mistakes(), playing), "warnings", List.of()));
    } catch (Refusal changed) {
      return HttpReply.text(412, changed.why());
    } catch (IOException e) {
      return HttpReply.text(409, TextFiles.reason(e));
    }
  }

  private static String body(Request request) throws IOException {
    return TextFiles.decode(TextFiles.bytes(Request.asInputStream(request), PatchSource.MAX_BYTES));
  }

  private HttpReply file(String text) {
    return HttpReply.json(
        200,
        Map.of(
            "text", text,
            "revision", PatchEditor.revision(text),
            "isPlaying", text.equals(controller.addresses().patch().source().text())));
  }

  private static HttpReply checked(PatchEditor.Checked checked, Patch playing) {
    return HttpReply.json(
        200,
        Map.of(
            "mistakes", List.of(),
            "warnings", mistakes(checked.warnings(), playing),
            "outline", EditorReference.outline(checked.patch())));
  }

  /** One that lies in another file or in a flag gets line 0, and says where it is. */
  private static List<Map<String, Object>> mistakes(List<Mistake> all, Patch playing) {
    return all.stream()
        .limit(MAX_MISTAKES)
        .map(
            mistake -> {
              Place place = mistake.place();
              boolean isHere = place.source().equals(playing.source().origin().source());
              return Map.<String, Object>of(
                  "line", isHere ? place.line() : 0,
                  "column", place.column(),
                  "why", isHere ? mistake.why() : new BadPatch(List.of(mistake)).brief());
            })
        .toList();
  }
}
