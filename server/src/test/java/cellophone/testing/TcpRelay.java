package cellophone.testing;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** Stands between a client and a port of loopback, as a network that can fail. */
public final class TcpRelay implements AutoCloseable {
  private final ServerSocket server = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
  private final List<Socket> sockets = new CopyOnWriteArrayList<>();
  private volatile boolean stalled;
  private volatile boolean cut;

  public TcpRelay(int port) throws IOException {
    Daemon.start("test-relay", () -> accept(port));
  }

  public String url(String path) {
    return "http://127.0.0.1:" + server.getLocalPort() + path;
  }

  /** Nothing gets through, and neither end is told. */
  public void stall() {
    stalled = true;
  }

  /** Closes the connections, and each new one. */
  public void cut() throws IOException {
    cut = true;
    for (Socket socket : sockets) {
      socket.close();
    }
  }

  public void mend() {
    stalled = false;
    cut = false;
  }

  private void accept(int port) {
    while (!server.isClosed()) {
      try {
        Socket near = server.accept();
        sockets.add(near);
        if (cut) {
          near.close();
          continue;
        }
        Socket far = new Socket(InetAddress.getLoopbackAddress(), port);
        sockets.add(far);
        Daemon.start("test-relay", () -> copy(near, far));
        Daemon.start("test-relay", () -> copy(far, near));
      } catch (IOException closed) {
        // The relay or the server has gone.
      }
    }
  }

  private void copy(Socket from, Socket to) {
    byte[] bytes = new byte[1 << 16];
    try (from;
        to) {
      to.setTcpNoDelay(true);
      for (int count = 0; count >= 0; ) {
        to.getOutputStream().write(bytes, 0, count);
        count = from.getInputStream().read(bytes);
        while (stalled && !cut) {
          Thread.sleep(10);
        }
      }
    } catch (IOException | InterruptedException closed) {
      // One end has gone, and so does the other.
    }
  }

  @Override
  public void close() throws IOException {
    server.close();
    cut();
  }
}
