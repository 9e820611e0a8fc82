package cellophone.patch;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Type;
import cellophone.api.Types;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A range of IP addresses, such as {@code 192.168.1.0/24}. */
public record Subnet(InetAddress base, int bits) {
  private static final String EXPECTS = "an address or a network, such as 192.168.1.0/24";
  private static final String OCTET = "(?:25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)";

  /** Only numeric addresses match, so parsing never queries a name server. */
  private static final Pattern FORM =
      Pattern.compile(
          "((?:%s\\.){3}%s|[0-9A-Fa-f]*:[0-9A-Fa-f:.]+)(?:/(\\d{1,3}))?".formatted(OCTET, OCTET));

  static final Type<Subnet> TYPE =
      Types.of(EXPECTS, Map.of("type", "string"), Subnet::read, Subnet::toString);

  /** Loopback, and the private and link-local ranges. */
  static final List<Subnet> PRIVATE =
      Stream.of(
              "127.0.0.0/8",
              "10.0.0.0/8",
              "172.16.0.0/12",
              "192.168.0.0/16",
              "169.254.0.0/16",
              "::1",
              "fc00::/7",
              "fe80::/10")
          .map(text -> parse(text).orElseThrow())
          .toList();

  private static Subnet read(Literal literal) throws BadValue {
    return parse(literal.text(EXPECTS)).orElseThrow(() -> BadValue.expected(EXPECTS, literal));
  }

  private static Optional<Subnet> parse(String text) {
    Matcher form = FORM.matcher(text);
    if (!form.matches()) {
      return Optional.empty();
    }
    try {
      String host = form.group(1);
      InetAddress base = InetAddress.getByName(host.contains(":") ? "[" + host + "]" : host);
      int all = 8 * base.getAddress().length;
      int bits = form.group(2) == null ? all : Integer.parseInt(form.group(2));
      return bits <= all ? Optional.of(new Subnet(base, bits)) : Optional.empty();
    } catch (UnknownHostException malformed) {
      return Optional.empty();
    }
  }

  public boolean contains(InetAddress address) {
    byte[] ours = base.getAddress();
    byte[] theirs = address.getAddress();
    if (ours.length != theirs.length) {
      return false;
    }
    for (int i = 0; 8 * i < bits; i++) {
      int mask = 0xFF00 >> Math.min(8, bits - 8 * i);
      if (((ours[i] ^ theirs[i]) & mask & 0xFF) != 0) {
        return false;
      }
    }
    return true;
  }

  @Override
  public String toString() {
    return base.getHostAddress() + "/" + bits;
  }
}
