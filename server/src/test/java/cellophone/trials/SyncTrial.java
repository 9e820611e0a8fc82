package cellophone.trials;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.support.TimeSource;
import cellophone.testing.FakeCard;
import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.Piece;
import cellophone.testing.Program;
import cellophone.testing.PulseAudio;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Picture against sound: when each flash of the sync test arrives, beside when its pip is heard.
 */
class SyncTrial {
  private static final Path PATCH = Piece.ROOT.resolve("configs/sync-test.yaml");
  private static final long SECONDS = Long.getLong("seconds", 300);

  private final List<Long> pips = new CopyOnWriteArrayList<>();

  @Test
  void onTheNullSink(@TempDir Path folder) throws Exception {
    try (PulseAudio pulse = new PulseAudio(folder);
        Program server =
            new Program(
                folder, pulse.environment, Program.CELLOPHONE, "run", PATCH, "--osc-port", 0);
        OscClient client = new OscClient(server.ready(), 0)) {
      Process recorder = pulse.listen(new PipDetector(pips::add));
      compare("PulseAudio's null sink", flashes(client), pips);
      recorder.destroy();
    }
  }

  @Test
  void onACardThatRunsFast() throws Exception {
    FakeCard card = new FakeCard(100);
    card.firstChannel = new PipDetector(pips::add);
    try (LivePiece live = new LivePiece(Files.readString(PATCH), card, TimeSource.SYSTEM);
        OscClient client = live.client()) {
      compare("a simulated card, 100 ppm fast", flashes(client), pips);
    }
  }

  private static List<Long> flashes(OscClient client) throws InterruptedException {
    Thread.sleep(3000);
    client.send("/server/subscribe", "/flash/grid");
    for (int second = 0; second < SECONDS; second++) {
      client.send("/server/ping");
      Thread.sleep(1000);
    }
    List<Long> times =
        client.received().stream()
            .filter(each -> each.address().equals("/flash/grid") && each.whole(4) == 1)
            .map(OscClient.Received::nanos)
            .skip(1)
            .toList();
    Thread.sleep(500);
    return times;
  }

  private static void compare(String what, List<Long> flashes, List<Long> pips) {
    double[] lags =
        flashes.stream()
            .mapToDouble(
                flash ->
                    pips.stream()
                            .map(pip -> flash - pip)
                            .min(Comparator.comparing(Math::abs))
                            .orElseThrow()
                        * 1e-6)
            .toArray();
    int third = lags.length / 3;
    double worst = percentile(DoubleStream.of(lags).map(Math::abs), 0.99);
    double drift =
        percentile(Arrays.stream(lags, 2 * third, lags.length), 0.5)
            - percentile(Arrays.stream(lags, 0, third), 0.5);
    System.out.printf(
        "%s, %d flashes: picture after sound by %.1f ms (median), within %.1f ms (99 %%), drift %.1f ms%n",
        what, lags.length, percentile(DoubleStream.of(lags), 0.5), worst, drift);
    assertThat(lags.length).isGreaterThan((int) SECONDS - 5);
    assertThat(worst).isLessThan(17);
  }

  private static double percentile(DoubleStream values, double share) {
    double[] sorted = values.sorted().toArray();
    return sorted[(int) Math.ceil(share * sorted.length) - 1];
  }
}
