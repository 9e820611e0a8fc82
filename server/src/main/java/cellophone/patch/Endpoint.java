package cellophone.patch;

/** A host and a port to send to. The name is not looked up until it is used. */
public record Endpoint(String host, int port) {
  @Override
  public String toString() {
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }
}
