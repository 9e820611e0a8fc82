package cellophone.patch;

import cellophone.api.Types;
import java.net.InetAddress;
import java.util.List;
import java.util.Optional;

/** The patch's {@code osc} key. */
public record OscSettings(
    String host, int port, List<Subnet> allow, List<PermanentClient> clients) {
  /** The limit for subscribers of all kinds together. */
  public static final int MAX_SUBSCRIBERS = 64;

  /**
   * A client in the patch, whose subscription never expires.
   *
   * @param patterns the addresses that it gets; if empty, every parameter and no stream
   */
  public record PermanentClient(Endpoint to, List<String> patterns, StreamStyle style) {}

  public boolean allows(InetAddress sender) {
    for (Subnet network : allow) {
      if (network.contains(sender)) {
        return true;
      }
    }
    return false;
  }

  static OscSettings read(Section keys, ClusterSettings cluster) {
    OscSettings settings =
        new OscSettings(
            keys.get(
                "host",
                Types.text("an address of this machine"),
                "127.0.0.1",
                "Where to listen. 0.0.0.0 opens the server to the network."),
            keys.get("port", Types.whole(0, 65_535), 9000, "The port. 0 takes any free one."),
            keys.get(
                "allow",
                Types.list(Subnet.TYPE, 1, 256),
                Subnet.PRIVATE,
                "Who may send. By default, this machine and private networks."),
            keys.sections(
                "clients", "to", "Subscribers that never lapse.", each -> client(each, cluster)));
    if (settings.clients.size() > MAX_SUBSCRIBERS) {
      keys.refuse("clients", "that is more than the limit of 64 subscribers");
    }
    return settings;
  }

  private static Optional<PermanentClient> client(Section keys, ClusterSettings cluster) {
    Endpoint to = keys.require("to", EndpointType.HOST_AND_PORT, "Where to send.");
    List<String> patterns =
        keys.get(
            "subscribe",
            Types.list(Types.text("an address or a pattern"), 0, 256),
            List.of(),
            "What to send. By default, every parameter and no stream.");
    if (patterns.stream().anyMatch(pattern -> !pattern.startsWith("/"))) {
      keys.refuse("subscribe", "an address starts with /");
    }
    StreamStyle style = StreamStyle.read(keys);
    return cluster.includesLocalMachine(keys) && to != null
        ? Optional.of(new PermanentClient(to, patterns, style))
        : Optional.empty();
  }
}
