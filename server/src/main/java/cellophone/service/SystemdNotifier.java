package cellophone.service;

import static java.nio.charset.StandardCharsets.UTF_8;

import cellophone.engine.Engine;
import cellophone.support.Printable;
import com.sun.jna.Library;
import com.sun.jna.Native;
import com.sun.jna.NativeLong;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Speaks systemd's notify protocol: readiness, the watchdog and a status line. Outside systemd it
 * does nothing.
 */
public final class SystemdNotifier {
  private static final Logger LOG = LoggerFactory.getLogger(SystemdNotifier.class);
  private static final short AF_UNIX = 1;
  private static final int SOCK_DGRAM = 2;
  private static final int MSG_DONTWAIT = 0x40;
  private static final long HEARTBEAT_NANOS = 1_000_000_000;

  /** The C library, since Java has no datagram sockets in the Unix domain. */
  private interface C extends Library {
    int socket(int domain, int type, int protocol);

    int sendto(
        int socket, byte[] bytes, NativeLong length, int flags, byte[] address, int addressLength);
  }

  private final Engine engine;
  private Consumer<String> notify = message -> {};
  private long lastHeartbeatNanos = System.nanoTime();
  private long time;

  public SystemdNotifier(Engine engine) {
    this.engine = engine;
  }

  public synchronized void ready() {
    String path = System.getenv("NOTIFY_SOCKET");
    if (path == null || path.isEmpty()) {
      return;
    }
    // A name that starts with @ is in the abstract name space.
    byte[] name = path.replaceFirst("^@", "\0").getBytes(UTF_8);
    byte[] address =
        ByteBuffer.allocate(2 + name.length)
            .order(ByteOrder.nativeOrder())
            .putShort(AF_UNIX)
            .put(name)
            .array();
    try {
      C c = Native.load("c", C.class);
      int socket = c.socket(AF_UNIX, SOCK_DGRAM, 0);
      notify =
          message -> {
            byte[] bytes = message.getBytes(UTF_8);
            if (c.sendto(
                    socket,
                    bytes,
                    new NativeLong(bytes.length),
                    MSG_DONTWAIT,
                    address,
                    address.length)
                < 0) {
              LOG.warn("systemd's socket {} takes no message", path);
            }
          };
      notify.accept("READY=1");
    } catch (LinkageError e) {
      LOG.warn("systemd cannot be told that the piece is ready: {}", e.getMessage());
    }
  }

  /**
   * Call this several times a second. It feeds the watchdog only while the engine's clock advances,
   * so systemd restarts a piece that has stalled.
   */
  public synchronized void heartbeat() {
    if (System.nanoTime() - lastHeartbeatNanos > HEARTBEAT_NANOS && engine.time() != time) {
      lastHeartbeatNanos = System.nanoTime();
      time = engine.time();
      List<String> problems = engine.health().problems();
      notify.accept(
          "WATCHDOG=1\nSTATUS="
              + (problems.isEmpty()
                  ? (engine.openness() > 0 ? "playing" : "closed")
                  : Printable.of(problems.get(0))));
    }
  }
}
