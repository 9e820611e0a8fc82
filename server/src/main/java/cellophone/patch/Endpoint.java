package cellophone.patch;

import cellophone.api.BadValue;
import cellophone.api.Formula;
import cellophone.api.Literal;
import cellophone.api.Type;
import cellophone.api.Types;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A host and a port to send to. The name is not looked up until it is used. */
public record Endpoint(String host, int port) {
  private static final String EXPECTS = "a host and a port, such as 127.0.0.1:9001";
  private static final Pattern FORM =
      Pattern.compile("(?:(?:\\[([0-9A-Fa-f:.%\\w]+)]|([\\p{L}\\p{N}._-]+)) *: *)?(\\d{1,5})");

  /** A port without a host means this machine. */
  static final Type<Endpoint> TYPE =
      Types.of(
          EXPECTS,
          Map.of("type", List.of("string", "integer")),
          Endpoint::read,
          Endpoint::toString);

  /** The type of a module's setting that not even a scene of the patch may change. */
  public record Permanent(Type<Endpoint> type) implements Type<Endpoint> {
    /** For a host with a port, or a port of this machine. */
    public Permanent() {
      this(TYPE);
    }

    @Override
    public Endpoint read(Literal literal) throws BadValue {
      return type.read(literal);
    }

    @Override
    public Object write(Endpoint value) {
      return type.write(value);
    }

    @Override
    public String expects() {
      return type.expects();
    }

    @Override
    public Map<String, Object> schema() {
      return type.schema();
    }
  }

  /** The type of an endpoint whose port may be left out, for a protocol with a standard port. */
  public static Type<Endpoint> withUsualPort(int port) {
    return Types.of(
        "a host, perhaps with a port",
        TYPE.schema(),
        literal -> {
          String text = literal.text("a host");
          return read(
              FORM.matcher(text).matches() || Formula.isSetting(literal)
                  ? literal
                  : new Literal.Text(text + ":" + port, literal.place()));
        },
        Endpoint::toString);
  }

  private static Endpoint read(Literal literal) throws BadValue {
    if (literal.place().isMessage()) {
      throw new BadValue("only the patch can name a host", literal);
    } else if (Formula.isSetting(literal)) {
      return new Endpoint("127.0.0.1", Types.whole(1, 65_535).read(literal));
    }
    Matcher form = FORM.matcher(literal.text(EXPECTS));
    int port = form.matches() ? Integer.parseInt(form.group(3)) : 0;
    if (port < 1 || port > 65_535) {
      throw BadValue.expected(EXPECTS, literal);
    }
    String host = form.group(1) != null ? form.group(1) : form.group(2);
    return new Endpoint(host == null ? "127.0.0.1" : host, port);
  }

  @Override
  public String toString() {
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }
}
