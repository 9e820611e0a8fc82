package cellophone.patch;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.api.internal.Formula;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The type of a setting that names an {@link Endpoint}. A port without a host means this machine.
 *
 * @param usualPort the port of a host that is given without one; 0 if the port is required
 * @param scenesMaySet whether a scene of the patch may change it. A message never may
 */
public record EndpointType(int usualPort, boolean scenesMaySet) implements Type<Endpoint> {
  public static final EndpointType HOST_AND_PORT = withUsualPort(0);

  private static final String EXPECTS = "a host and a port, such as 127.0.0.1:9001";
  private static final String THIS_MACHINE = "127.0.0.1";
  private static final Pattern FORM =
      Pattern.compile("(?:(?:\\[([0-9A-Fa-f:.%\\w]+)]|([\\p{L}\\p{N}._-]+)) *: *)?(\\d{1,5})");

  /** For a protocol with a standard port. */
  public static EndpointType withUsualPort(int port) {
    return new EndpointType(port, true);
  }

  public EndpointType closedToScenes() {
    return new EndpointType(usualPort, false);
  }

  @Override
  public Endpoint read(Literal literal) throws BadValue {
    if (literal.place().isMessage()) {
      throw new BadValue("only the patch can name a host", literal);
    } else if (Formula.isSetting(literal)) {
      return new Endpoint(THIS_MACHINE, Types.whole(1, 65_535).read(literal));
    }
    String text = literal.text(usualPort == 0 ? EXPECTS : "a host");
    Matcher form =
        FORM.matcher(
            usualPort == 0 || FORM.matcher(text).matches() ? text : text + ":" + usualPort);
    int port = form.matches() ? Integer.parseInt(form.group(3)) : 0;
    if (port < 1 || port > 65_535) {
      throw BadValue.expected(EXPECTS, literal);
    }
    String host = form.group(1) != null ? form.group(1) : form.group(2);
    return new Endpoint(host == null ? THIS_MACHINE : host, port);
  }

  @Override
  public Object write(Endpoint value) {
    return value.toString();
  }

  @Override
  public String expects() {
    return usualPort == 0 ? EXPECTS : "a host, perhaps with a port";
  }

  @Override
  public Map<String, Object> schema() {
    return Map.of("type", List.of("string", "integer"));
  }
}
