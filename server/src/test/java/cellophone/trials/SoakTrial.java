package cellophone.trials;

import cellophone.testing.Configs;
import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The first piece under all that a gallery can do to it, for half an hour. */
class SoakTrial {
  private static final long SECONDS = Long.getLong("seconds", 1800);

  @Test
  void itPlaysOn(@TempDir Path folder) throws Exception {
    String yaml =
        Files.readString(Configs.FIRST)
            .replaceFirst(
                "(?m)^  out:.*\n",
                "  keys: {type: voices, count: 4}\n  out: {type: output, in: [voice, keys], channels: [2], gain: -12dB}\n"
                    + MonitoredServer.PILOT);
    try (MonitoredServer rig = new MonitoredServer(folder, yaml, "--state", "state")) {
      rig.flood(
          10_000,
          IntStream.range(0, 2000)
              .mapToObj(
                  i ->
                      i == 0
                          ? OscClient.message("/keys/note", 60, 80, 0.1f)
                          : OscClient.message(
                              i % 2 == 0 ? "/tones/fm" : "/voice/spread", i / 2000f))
              .toList());
      Random random = new Random(1);
      Deque<AutoCloseable> visitors = new ArrayDeque<>();
      double slowestReturn = 0;
      long start = System.nanoTime();
      for (int second = 1; second <= SECONDS; second++) {
        TimeUnit.NANOSECONDS.sleep(start + second * 1_000_000_000L - System.nanoTime());
        visitors.add(visit(rig.port, second));
        if (visitors.size() > 6) {
          visitors.remove().close();
        }
        if (second % 10 == 0) {
          Files.writeString(
              rig.patch,
              yaml.replace("count: 4", "count: " + (1 + random.nextInt(8)))
                  + (second % 100 == 50 ? "broken: {" : ""));
        }
        if (second % 300 == 150) {
          slowestReturn = Math.max(slowestReturn, rig.restartPulseAudio());
        }
        if (second % 300 == 0 || second == SECONDS) {
          System.out.printf(
              "%d s: %s, %.0f threads, sound back within %.1f s%n",
              second, rig.figures(), rig.metric("threads"), slowestReturn);
        }
      }
      for (AutoCloseable visitor : visitors) {
        visitor.close();
      }
      LivePiece.soon().until(() -> rig.metric("problems") == 0);
      System.out.println(rig.server.err().lines().count() + " lines of log");
    }
  }

  /** A subscriber that never reads, and leaves without a word: by TCP, and now and then by UDP. */
  private static AutoCloseable visit(int port, int second) throws IOException {
    byte[] wish = OscClient.encode(OscClient.message("/server/subscribe", "/cells"));
    if (second % 10 == 0) {
      DatagramSocket socket = new DatagramSocket(0, InetAddress.getLoopbackAddress());
      socket.send(new DatagramPacket(wish, wish.length, InetAddress.getLoopbackAddress(), port));
      return socket;
    }
    Socket socket = new Socket(InetAddress.getLoopbackAddress(), port);
    socket
        .getOutputStream()
        .write(ByteBuffer.allocate(4 + wish.length).putInt(wish.length).put(wish).array());
    return socket;
  }
}
