package cellophone.web;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import cellophone.support.ThreadJob;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.jmdns.JmDNS;
import javax.jmdns.ServiceInfo;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Advertises the server by mDNS on each network that it listens on, as networks come and go. */
final class MdnsAdvertiser implements ThreadJob {
  private static final Logger LOG = LoggerFactory.getLogger(MdnsAdvertiser.class);
  private static final long REFRESH_NANOS = 30_000_000_000L;

  private final Map<InetAddress, JmDNS> responders = new HashMap<>();
  private final InetSocketAddress osc;
  private final int httpPort;
  private final String name;

  MdnsAdvertiser(InetSocketAddress osc, int httpPort, String name) {
    this.osc = osc;
    this.httpPort = httpPort;
    // A DNS label has at most 63 bytes.
    this.name = name.replaceAll("[^\\p{Alnum} _-]", "-").replaceFirst("(?<=.{50}).*", "");
  }

  @Override
  public long step() {
    try {
      Set<InetAddress> addresses = listeningAddresses();
      withdraw(responders.keySet().stream().filter(each -> !addresses.contains(each)).toList());
      for (InetAddress address : addresses) {
        if (!responders.containsKey(address)) {
          advertise(address);
        }
      }
    } catch (IOException e) {
      LOG.warn("the server cannot be announced by mDNS: {}", e.getMessage());
    }
    return REFRESH_NANOS;
  }

  private Set<InetAddress> listeningAddresses() throws IOException {
    return NetworkInterface.networkInterfaces()
        .flatMap(NetworkInterface::inetAddresses)
        .filter(
            each ->
                osc.getAddress().isAnyLocalAddress()
                    ? each instanceof Inet4Address && !each.isLoopbackAddress()
                    : each.equals(osc.getAddress()))
        .collect(toSet());
  }

  private void advertise(InetAddress address) throws IOException {
    JmDNS responder =
        JmDNS.create(address, "cellophone-" + address.getHostAddress().replaceAll("\\W", "-"));
    responders.put(address, responder);
    try {
      responder.registerService(ServiceInfo.create("_oscjson._tcp.local.", name, httpPort, ""));
      responder.registerService(ServiceInfo.create("_osc._udp.local.", name, osc.getPort(), ""));
    } catch (IOException e) {
      withdraw(List.of(address));
      throw e;
    }
  }

  /** Closing a responder takes seconds, so they are closed in parallel. */
  private void withdraw(List<InetAddress> addresses) {
    List<JmDNS> closing =
        addresses.stream().map(each -> requireNonNull(responders.remove(each))).toList();
    closing.parallelStream()
        .forEach(
            responder -> {
              try {
                responder.close();
              } catch (IOException e) {
                LOG.warn("mDNS did not close: {}", e.getMessage());
              }
            });
  }

  /** A responder may have only some of its services, so the next step makes them all anew. */
  @Override
  public void cleanUp() {
    finish();
  }

  @Override
  public void finish() {
    withdraw(List.copyOf(responders.keySet()));
  }
}
