package cellophone.bench;

import static java.nio.charset.StandardCharsets.US_ASCII;

import cellophone.live.LiveSession;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.util.List;

/**
 * A live view of 480 x 270 cells at 30 frames a second, to a WebSocket that asks what the wall's
 * page asks. The time is the whole server's, with its automaton. The peer is the clock, so a ratio
 * of 10 is 10 % of a core.
 */
final class StreamJob implements Job {
  private static final int SECONDS = Integer.getInteger("seconds", 10);
  private static final int FRAME_BYTES = 480 * 270;
  private static final int FPS = 30;
  private static final String PATCH =
      """
      osc: {port: 0}
      modules:
        cells: {type: hodgepodge, preset: spiral, width: 480, height: 270, rate: 30}
        pulse: {type: lfo}
        wall:  {type: view, in: cells, trails: 1s, brightness: {from: pulse}}
      """;

  private static final String HANDSHAKE =
      """
      GET / HTTP/1.1
      Host: localhost
      Upgrade: websocket
      Connection: Upgrade
      Sec-WebSocket-Version: 13
      Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==

      """;

  private final Workspace workspace;
  private double share;
  private double delivered;

  StreamJob(Workspace workspace) {
    this.workspace = workspace;
  }

  @Override
  public double ours() throws IOException {
    try (LiveSession session = new LiveSession(workspace.patch(PATCH), new LiveSession.Options());
        Socket socket = new Socket(InetAddress.getLoopbackAddress(), session.httpPort())) {
      socket.setSoTimeout(10_000);
      OutputStream out = socket.getOutputStream();
      out.write(HANDSHAKE.replace("\n", "\r\n").getBytes(US_ASCII));
      if (socket.getInputStream().read() < 0) {
        throw new IOException("the server has closed the socket");
      }
      send(out, "/server/subscribe /wall/grid sync timetag format blob size 2048 fps 60");
      send(out, "/server/subscribe /wall/look/values sync timetag fps 240");
      watch(socket, 1);
      double began = Workspace.processSeconds() - Workspace.threadSeconds();
      long bytes = watch(socket, SECONDS);
      double seconds = Workspace.processSeconds() - Workspace.threadSeconds() - began;
      delivered = Math.min(1, bytes / work());
      if (delivered < 0.25) {
        throw new IOException("only " + bytes / FRAME_BYTES + " frames have come");
      }
      // A busy machine drops frames, which must not make the rest look cheap.
      share = seconds / delivered / SECONDS;
      return seconds / delivered;
    }
  }

  /** Returns how many bytes have come in that time. */
  private static long watch(Socket socket, int seconds) throws IOException {
    InputStream in = socket.getInputStream();
    byte[] buffer = new byte[1 << 18];
    long bytes = 0;
    long now = System.nanoTime();
    for (long end = now + seconds * 1_000_000_000L, ask = now; now < end; now = System.nanoTime()) {
      bytes += in.read(buffer);
      if (now >= ask) {
        send(socket.getOutputStream(), "/server/opening");
        ask += 100_000_000;
      }
    }
    return bytes;
  }

  /** Sends words as an OSC message of strings, in a short frame whose mask is 0. */
  private static void send(OutputStream out, String message) throws IOException {
    String[] words = message.split(" ", -1);
    StringBuilder packet = new StringBuilder(padded(words[0]));
    packet.append(padded("," + "s".repeat(words.length - 1)));
    for (int i = 1; i < words.length; i++) {
      packet.append(padded(words[i]));
    }
    out.write(new byte[] {(byte) 0x82, (byte) (0x80 | packet.length()), 0, 0, 0, 0});
    out.write(packet.toString().getBytes(US_ASCII));
  }

  private static String padded(String word) {
    return word + "\0".repeat(4 - word.length() % 4);
  }

  @Override
  public List<Peer> peers() {
    return List.of(new Peer("real time", 10, () -> SECONDS));
  }

  @Override
  public double work() {
    return (double) FRAME_BYTES * FPS * SECONDS;
  }

  @Override
  public String remarks() {
    return "%.1f %% of a core in the last run, in which %.0f %% of the frames came"
        .formatted(100 * share, 100 * delivered);
  }
}
