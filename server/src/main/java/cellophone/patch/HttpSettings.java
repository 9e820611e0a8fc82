package cellophone.patch;

import static java.util.Objects.requireNonNullElse;

import cellophone.api.Type;
import cellophone.api.Types;
import java.util.List;

/**
 * The patch's {@code http} key. The host and the allowed networks are those of {@link OscSettings}.
 *
 * @param token empty if none is required
 */
public record HttpSettings(int port, String token, List<String> hosts, List<String> origins) {
  static final Type<String> TOKEN =
      Types.checked(
          Types.text("a word"),
          word -> word.matches("[\\w.~-]+"),
          "a token is letters, digits, and . ~ - _");

  static HttpSettings read(Section keys, OscSettings osc) {
    return new HttpSettings(
        keys.get(
            "port",
            Types.whole(0, 65_535),
            osc.port() == 0 || osc.port() > 65_455 ? 0 : osc.port() + 80,
            "By default, 80 above the OSC port. 0 takes any free one."),
        requireNonNullElse(
            keys.optional("token", TOKEN, "If there is one, every request needs it."), ""),
        keys.get(
            "hosts",
            Types.list(Types.text("a host name"), 0, 64),
            List.of(),
            "Names that the server goes by, beside addresses, localhost and .local names."),
        keys.get(
            "origins",
            Types.list(Types.text("an origin, such as http://wall.local:8000"), 0, 64),
            List.of(),
            "Other sites whose pages may connect."));
  }
}
