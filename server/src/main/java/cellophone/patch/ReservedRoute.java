package cellophone.patch;

import cellophone.api.Names;
import java.util.stream.Stream;

/**
 * The web server's own top-level routes. OSCQuery serves every module at {@code /name} on the same
 * port, so no module may have one of these names. The web server takes its paths from here.
 */
public enum ReservedRoute {
  VIEW,
  HEALTH,
  METRICS;

  /** The path of the URL, such as {@code /health}. */
  public String path() {
    return "/" + Names.canonical(name());
  }

  static boolean isTaken(String moduleName) {
    return Stream.of(values())
        .anyMatch(route -> Names.canonical(route.name()).equals(Names.canonical(moduleName)));
  }
}
