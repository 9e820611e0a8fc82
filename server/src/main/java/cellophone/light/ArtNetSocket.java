package cellophone.light;

import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.util.List;

/**
 * Sends Art-Net packets from port 6454, as the standard asks and some nodes insist, or from another
 * port while some program on this machine has that one. The port is bound only while a frame is
 * being sent, so a program that starts later can have it too.
 */
final class ArtNetSocket implements Closeable {
  private final DatagramChannel anyPort = open();

  ArtNetSocket() throws IOException {}

  private static DatagramChannel open() throws IOException {
    return DatagramChannel.open().setOption(StandardSocketOptions.SO_BROADCAST, true);
  }

  void send(List<ByteBuffer> packets, InetSocketAddress to) throws IOException {
    try (DatagramChannel standard = open()) {
      // A receiver at that port of this machine needs it, even if it is not running yet.
      boolean toHere = to.getAddress().isLoopbackAddress() && to.getPort() == ArtNet.PORT;
      DatagramChannel channel = !toHere && bindStandardPort(standard) ? standard : anyPort;
      for (ByteBuffer packet : packets) {
        channel.send(packet, to);
      }
    }
  }

  private static boolean bindStandardPort(DatagramChannel channel) {
    try {
      // Without SO_REUSEADDR the bind fails if anyone has the port, rather than take its packets.
      // Set afterwards, the option lets a program that binds in the meantime succeed.
      channel.bind(new InetSocketAddress(ArtNet.PORT));
      channel.setOption(StandardSocketOptions.SO_REUSEADDR, true);
      return true;
    } catch (IOException taken) {
      return false;
    }
  }

  @Override
  public void close() throws IOException {
    anyPort.close();
  }
}
