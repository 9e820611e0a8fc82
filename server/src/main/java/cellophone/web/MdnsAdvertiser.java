package cellophone.web;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import cellophone.support.Threads;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import javax.jmdns.JmDNS;
import javax.jmdns.ServiceInfo;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Makes the server known by mDNS on each network that it listens to, as those come and go. */
final class MdnsAdvertiser implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(MdnsAdvertiser.class);

  private final Map<InetAddress, JmDNS> responders = new HashMap<>();
  private final ScheduledExecutorService thread =
      Executors.newSingleThreadScheduledExecutor(work -> Threads.create("mdns", work));
  private final InetSocketAddress osc;
  private final int httpPort;
  private final String name;

  /** On loopback it does nothing. */
  MdnsAdvertiser(InetSocketAddress osc, int httpPort, String name) {
    this.osc = osc;
    this.httpPort = httpPort;
    // A label of DNS is at most 63 bytes.
    this.name = name.replaceAll("[^\\p{Alnum} _-]", "-").replaceFirst("(?<=.{50}).*", "");
    if (!osc.getAddress().isLoopbackAddress()) {
      Future<?> unused = thread.scheduleWithFixedDelay(this::look, 0, 30, TimeUnit.SECONDS);
    }
  }

  private synchronized void look() {
    try {
      Set<InetAddress> addresses =
          NetworkInterface.networkInterfaces()
              .flatMap(NetworkInterface::inetAddresses)
              .filter(
                  each ->
                      osc.getAddress().isAnyLocalAddress()
                          ? each instanceof Inet4Address && !each.isLoopbackAddress()
                          : each.equals(osc.getAddress()))
              .collect(toSet());
      for (InetAddress gone :
          responders.keySet().stream().filter(each -> !addresses.contains(each)).toList()) {
        requireNonNull(responders.remove(gone)).close();
      }
      for (InetAddress address : addresses) {
        if (!responders.containsKey(address)) {
          JmDNS responder =
              JmDNS.create(
                  address, "cellophone-" + address.getHostAddress().replaceAll("\\W", "-"));
          responders.put(address, responder);
          responder.registerService(ServiceInfo.create("_oscjson._tcp.local.", name, httpPort, ""));
          responder.registerService(
              ServiceInfo.create("_osc._udp.local.", name, osc.getPort(), ""));
        }
      }
    } catch (IOException | RuntimeException e) {
      LOG.warn("the server cannot be announced by mDNS: {}", e.getMessage());
    }
  }

  /** Saying goodbye takes JmDNS seconds, of which the first counts. */
  @Override
  public void close() {
    thread.shutdownNow();
    Threads.join(Threads.start("mdns-close", this::retire), 1500);
  }

  private synchronized void retire() {
    responders.values().parallelStream()
        .forEach(
            responder -> {
              try {
                responder.close();
              } catch (IOException e) {
                LOG.warn("mDNS did not close: {}", e.getMessage());
              }
            });
  }
}
