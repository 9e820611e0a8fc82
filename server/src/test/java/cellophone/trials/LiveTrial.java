package cellophone.trials;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import cellophone.testing.OscClient;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Plays heavy pieces live for ten minutes each, and an idle piece for comparison. */
class LiveTrial {
  private static final long SECONDS = Long.getLong("seconds", 600);
  private static final String OUT =
      "  out: {type: output, in: voice, channels: [2], gain: -12dB}\n" + MonitoredServer.PILOT;
  static final String CHAOSYNTH =
      """
        modules:
          cells: {type: chemical-oscillator, width: 2000, height: 2000, states: 64, rate: 200/7}
          tones: {type: chaosynth, in: cells, rows: 8, columns: 8}
          voice: {type: granular, in: tones}
        """
          + OUT;
  static final String PARTIALS =
      """
        modules:
          cells: {type: cyclic, states: 8, width: 200, height: 100, rate: 25}
          each:  {type: regions, in: cells, columns: 200, rows: 100}
          lift:  {type: range, in: each, output: [0.01, 1]}
          tones: {type: partials, in: lift, tuning: random, low: 40, high: 16000}
          voice: {type: additive, in: tones}
        """
          + OUT;

  @TempDir Path folder;

  private void play(String name, MonitoredServer monitored, Runnable eachSecond) throws Exception {
    double cpu = monitored.server.cpuSeconds();
    for (int second = 0; second < SECONDS; second++) {
      Thread.sleep(1000);
      eachSecond.run();
    }
    System.out.printf(
        "%s: %s, %.0f %% of a core%n",
        name, monitored.figures(), 100 * (monitored.server.cpuSeconds() - cpu) / SECONDS);
    assertThat(monitored.metric("problems")).as(monitored.server.err()).isZero();
  }

  @Test
  void chaosynth() throws Exception {
    try (MonitoredServer monitored = new MonitoredServer(folder, CHAOSYNTH)) {
      play("Chaosynth", monitored, () -> {});
    }
  }

  /** This piece is light enough for the idle one to play at the same time. */
  @Test
  void partialsAndNothing() throws Exception {
    try (MonitoredServer idle =
            new MonitoredServer(
                Files.createDirectory(folder.resolve("idle")),
                "modules:\n" + MonitoredServer.PILOT);
        MonitoredServer monitored = new MonitoredServer(folder, PARTIALS)) {
      play("20,000 partials", monitored, () -> {});
      System.out.println("nothing: " + idle.figures());
    }
  }

  @Test
  void voices() throws Exception {
    try (MonitoredServer monitored =
        new MonitoredServer(
            folder,
            """
        modules:
          voice:
            type: voices
            count: 64
            gain: -24dB
            modules:
              cells: {type: voter}
              bins:  {type: histogram, in: cells}
              tones: {type: partials, in: bins, fundamental: {from: note.frequency}}
              sines: {type: additive, in: tones}
        """
                + OUT)) {
      // Each note is held until it is stolen two seconds later, so all the voices are busy.
      monitored.flood(
          20_000,
          IntStream.range(0, 40_000)
              .mapToObj(
                  i ->
                      i % 625 == 0
                          ? OscClient.message("/voice/note", 30 + i / 625, 80, 2.5f)
                          : OscClient.message(
                              i % 2 == 0 ? "/voice/touch" : "/out/gain",
                              i % 2 == 0 ? i / 40_000f : -12 - i / 40_000f))
              .toList());
      List<DatagramChannel> subscribers = new ArrayList<>();
      while (subscribers.size() < 16) {
        subscribers.add(
            DatagramChannel.open()
                .connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), monitored.port)));
      }
      byte[] subscribe =
          OscClient.encode(OscClient.message("/server/subscribe", "/voice/cells/grid"));
      play(
          "64 voices",
          monitored,
          () ->
              subscribers.forEach(
                  subscriber ->
                      assertThatCode(() -> subscriber.write(ByteBuffer.wrap(subscribe)))
                          .doesNotThrowAnyException()));
      for (DatagramChannel subscriber : subscribers) {
        subscriber.close();
      }
    }
  }
}
