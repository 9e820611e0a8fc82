package cellophone.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * Serves CodeMirror and dagre from their jars, with one script for each npm package. {@code
 * @codemirror/view} is at {@code /.page/lib/view.js}.
 */
final class PageLibraries {
  static final String PATH = Routes.PAGE + "lib/";

  private static final ClassLoader JARS = PageLibraries.class.getClassLoader();

  /** Its jar is the only one without an import map. */
  private static final String DAGRE = "/webjars/dagre/0.8.4/dist/dagre.min.js";

  /** A package's name without its scope, and its script, in a jar's import map. */
  private static final Pattern MAPPING = Pattern.compile("([\\w-]+)\"\\s*:\\s*\"([^\"]+\\.js)\"");

  /** A browser cannot follow a package's name, and the page's policy allows no import map. */
  private static final Pattern IMPORT =
      Pattern.compile("(?m)^((?:import|export) .* from )['\"](?:@[\\w-]+/)?([\\w-]+)['\"]");

  /** The paths in the jars, by the name under which they are served. */
  private final Map<String, String> scripts = new HashMap<>();

  HttpReply reply(String name) throws IOException {
    String path = scripts().get(name);
    URL script = path == null ? null : JARS.getResource("META-INF/resources" + path);
    return script == null
        ? HttpReply.NO_SUCH_FILE
        : new HttpReply(
            200, "text/javascript", IMPORT.matcher(read(script)).replaceAll("$1\"./$2.js\""));
  }

  private synchronized Map<String, String> scripts() throws IOException {
    if (scripts.isEmpty()) {
      for (URL map : Collections.list(JARS.getResources("META-INF/importmap.json"))) {
        MAPPING
            .matcher(read(map))
            .results()
            .forEach(each -> scripts.put(each.group(1) + ".js", each.group(2)));
      }
      scripts.put("dagre.js", DAGRE);
    }
    return scripts;
  }

  private static String read(URL resource) throws IOException {
    try (InputStream in = resource.openStream()) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }
}
