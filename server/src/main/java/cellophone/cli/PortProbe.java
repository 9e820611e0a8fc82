package cellophone.cli;

import cellophone.patch.BadPatch;
import cellophone.patch.Endpoint;
import cellophone.patch.Patch;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.channels.DatagramChannel;
import java.nio.channels.ServerSocketChannel;

/** Tries a patch's host and ports, while there is still time to choose another patch. */
final class PortProbe {
  private PortProbe() {}

  static void check(Patch patch) throws BadPatch {
    int port = patch.osc().port();
    try (DatagramChannel udp = DatagramChannel.open();
        ServerSocketChannel tcp = ServerSocketChannel.open();
        ServerSocketChannel http = ServerSocketChannel.open()) {
      InetAddress host = InetAddress.getByName(patch.osc().host());
      udp.bind(new InetSocketAddress(host, port));
      tcp.setOption(StandardSocketOptions.SO_REUSEADDR, true)
          .bind(new InetSocketAddress(host, port));
      port = patch.http().port();
      http.setOption(StandardSocketOptions.SO_REUSEADDR, true)
          .bind(new InetSocketAddress(host, port));
    } catch (IOException e) {
      throw new BadPatch(
          patch.source().origin(),
          "cannot listen on %s: %s"
              .formatted(new Endpoint(patch.osc().host(), port), e.getMessage()));
    }
  }
}
