package cellophone.patch;

import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.api.Place;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;

/**
 * A value from the command line that replaces the file's.
 *
 * @param flag as the user typed it, for error messages
 * @param address such as {@code /cells/rate}, {@code /audio/rate} or {@code /seed}
 */
public record FlagOverride(String flag, String address, String value) {
  private static final Set<String> SECTIONS =
      Set.of("audio", "osc", "http", TempoSettings.KEY, Catalog.MASTER);

  /** Whether it configures this machine, and is not part of the piece. */
  public boolean isLocal() {
    return Names.canonical(address).matches("/*(node|(audio|osc|http)/.*)");
  }

  /** The canonical parts of the address. */
  List<String> parts() {
    return ModulePath.parse(address).names().stream()
        .map(Names::canonical)
        .filter(part -> !part.isEmpty())
        .toList();
  }

  /**
   * The keys under which the value belongs in the document. Empty if it is for a single copy or for
   * something inside a module, which {@link Expansion} applies.
   */
  List<String> keysIn(Literal.Fields document) {
    List<String> parts = parts();
    if (parts.size() < 2) {
      return parts;
    } else if (document.get("modules") instanceof Literal.Fields all
        && all.get(parts.get(0)) != null) {
      return parts.size() == 2 ? List.of("modules", parts.get(0), parts.get(1)) : List.of();
    }
    return SECTIONS.contains(parts.get(0)) ? parts : List.of();
  }

  Place place() {
    return Place.of(flag, Path.of(""));
  }

  /** Mistakes that do not stop the parser are added to the list. */
  Literal literal(List<Mistake> mistakes) throws BadPatch {
    return YamlReader.flag(value, place(), mistakes);
  }
}
