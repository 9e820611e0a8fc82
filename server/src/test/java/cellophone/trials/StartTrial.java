package cellophone.trials;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.testing.Configs;
import cellophone.testing.LivePiece;
import cellophone.testing.Program;
import cellophone.testing.PulseAudio;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the first piece costs, and whether a start or a cold kernel can be heard. */
class StartTrial {
  private static final int STARTS = 20;

  @TempDir Path folder;

  private Program launch(PulseAudio pulse) throws IOException {
    return new Program(
        folder, pulse.environment, Program.CELLOPHONE, "run", Configs.FIRST, "--osc-port", 0);
  }

  @Test
  void theFirstSound() throws Exception {
    try (PulseAudio pulse = new PulseAudio(folder)) {
      AtomicLong heardAt = new AtomicLong();
      pulse.listen(
          (sample, nanos) -> heardAt.compareAndSet(0, Math.abs(sample) > 0.001 ? nanos : 0));
      double[] waits = new double[STARTS];
      for (int start = 0; start < STARTS; start++) {
        // The sink is still playing out the last start.
        Thread.sleep(1000);
        heardAt.set(0);
        long launched = System.nanoTime();
        try (Program server = launch(pulse)) {
          LivePiece.soon().until(() -> heardAt.get() != 0);
          waits[start] = (heardAt.get() - launched) * 1e-9;
          assertThat(server.err()).doesNotContain("ERROR");
        }
      }
      Arrays.sort(waits);
      System.out.printf(
          "%d starts: sound after %.2f s (%.2f to %.2f)%n",
          STARTS, waits[STARTS / 2], waits[0], waits[STARTS - 1]);
      assertThat(waits[STARTS - 1] - waits[STARTS / 2])
          .as("a kernel that is compiled badly holds a start up for 3 s")
          .isLessThan(2.5);
    }
  }

  @Test
  void theFirstPiece() throws Exception {
    try (PulseAudio pulse = new PulseAudio(folder)) {
      AtomicBoolean heard = new AtomicBoolean();
      pulse.listen((sample, nanos) -> heard.compareAndSet(false, Math.abs(sample) > 0.001));
      try (Program server = launch(pulse)) {
        double before = 0;
        // The start is in the first of these, and the compiler is at work in the next few.
        for (int minute = 1; minute <= 6; minute++) {
          Thread.sleep(60_000);
          assertThat(heard.getAndSet(false)).isTrue();
          double cpu = server.cpuSeconds();
          System.out.printf(
              "minute %d: %.1f %% of a core, %d MB resident%n",
              minute, (cpu - before) / 0.6, server.residentMegabytes());
          before = cpu;
        }
      }
    }
  }

  @Test
  void heavyPieces() throws Exception {
    long dropouts = 0;
    for (int start = 0; start < STARTS; start++) {
      try (MonitoredServer monitored =
          new MonitoredServer(
              Files.createDirectory(folder.resolve("start" + start)),
              start % 2 == 0 ? LiveTrial.CHAOSYNTH : LiveTrial.PARTIALS)) {
        Thread.sleep(6000);
        assertThat(monitored.metric("sound_card")).isOne();
        dropouts += monitored.dropouts.get();
      }
    }
    System.out.printf("%d starts of heavy pieces: %d dropouts%n", STARTS, dropouts);
  }

  @Test
  void reloadsThatBringInColdKernels() throws Exception {
    try (MonitoredServer monitored =
        new MonitoredServer(folder, "modules:\n" + MonitoredServer.PILOT)) {
      for (String piece : List.of("hodgepodge", "plucked-string", "alloy", "chaosynth")) {
        Thread.sleep(4000);
        Files.writeString(
            monitored.patch,
            Files.readString(Configs.FOLDER.resolve(piece + ".yaml"))
                .replaceFirst("(type: output, in: \\w+).*", "$1, channels: [2], gain: -12dB}")
                .replaceFirst("(?m)^seed:.*", "")
                .replaceFirst("(?m)^modules:\n", "modules:\n" + MonitoredServer.PILOT));
      }
      Thread.sleep(4000);
      System.out.println("a start and four reloads: " + monitored.figures());
      assertThat(monitored.server.err()).doesNotContain("ERROR");
    }
  }
}
