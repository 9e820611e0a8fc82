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

/**
 * Plays the first piece for half an hour under a flood, reloads, dead subscribers and a card that
 * is lost.
 */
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
    try (MonitoredServer monitored = new MonitoredServer(folder, yaml, "--state", "state")) {
      monitored.flood(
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
      Deque<AutoCloseable> subscribers = new ArrayDeque<>();
      double slowestReturn = 0;
      long start = System.nanoTime();
      for (int second = 1; second <= SECONDS; second++) {
        TimeUnit.NANOSECONDS.sleep(start + second * 1_000_000_000L - System.nanoTime());
        subscribers.add(deadSubscriber(monitored.port, second));
        if (subscribers.size() > 6) {
          subscribers.remove().close();
        }
        if (second % 10 == 0) {
          Files.writeString(
              monitored.patch,
              yaml.replace("count: 4", "count: " + (1 + random.nextInt(8)))
                  + (second % 100 == 50 ? "broken: {" : ""));
        }
        if (second % 300 == 150) {
          slowestReturn = Math.max(slowestReturn, monitored.restartPulseAudio());
        }
        if (second % 300 == 0 || second == SECONDS) {
          System.out.printf(
              "%d s: %s, %.0f threads, sound back within %.1f s%n",
              second, monitored.figures(), monitored.metric("threads"), slowestReturn);
        }
      }
      for (AutoCloseable subscriber : subscribers) {
        subscriber.close();
      }
      LivePiece.soon().until(() -> monitored.metric("problems") == 0);
      System.out.println(monitored.server.err().lines().count() + " lines of log");
    }
  }

  /**
   * Opens a subscriber that never reads and never unsubscribes. One in ten uses UDP, and the rest
   * TCP.
   */
  private static AutoCloseable deadSubscriber(int port, int second) throws IOException {
    byte[] subscribe = OscClient.encode(OscClient.message("/server/subscribe", "/cells"));
    if (second % 10 == 0) {
      DatagramSocket socket = new DatagramSocket(0, InetAddress.getLoopbackAddress());
      socket.send(
          new DatagramPacket(subscribe, subscribe.length, InetAddress.getLoopbackAddress(), port));
      return socket;
    }
    Socket socket = new Socket(InetAddress.getLoopbackAddress(), port);
    socket
        .getOutputStream()
        .write(
            ByteBuffer.allocate(4 + subscribe.length)
                .putInt(subscribe.length)
                .put(subscribe)
                .array());
    return socket;
  }
}
