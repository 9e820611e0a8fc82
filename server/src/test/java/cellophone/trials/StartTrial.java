package cellophone.trials;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.testing.Configs;
import cellophone.testing.Program;
import cellophone.testing.PulseAudio;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the first piece costs, and whether a start or a cold kernel can be heard. */
class StartTrial {
  private static final int STARTS = 20;

  @TempDir Path folder;

  @Test
  void theFirstPiece() throws Exception {
    try (PulseAudio pulse = new PulseAudio(folder)) {
      AtomicLong heardAt = new AtomicLong();
      pulse.listen(
          (sample, nanos) -> heardAt.compareAndSet(0, Math.abs(sample) > 0.001 ? nanos : 0));
      long launched = System.nanoTime();
      try (Program server =
          new Program(
              folder,
              pulse.environment,
              Program.CELLOPHONE,
              "run",
              Configs.FIRST,
              "--osc-port",
              0)) {
        Thread.sleep(20_000);
        assertThat(heardAt).hasPositiveValue();
        System.out.printf("sound after %.2f s%n", (heardAt.get() - launched) * 1e-9);
        // The compiler is still at work in the first of these.
        for (int second = 20; second < 140; second += 40) {
          double cpu = server.cpuSeconds();
          Thread.sleep(40_000);
          System.out.printf(
              "from %d s: %.1f %% of a core, %d MB resident%n",
              second, (server.cpuSeconds() - cpu) * 2.5, server.residentMegabytes());
        }
      }
    }
  }

  @Test
  void heavyPieces() throws Exception {
    long dropouts = 0;
    for (int start = 0; start < STARTS; start++) {
      try (Rig rig =
          new Rig(
              Files.createDirectory(folder.resolve("start" + start)),
              start % 2 == 0 ? LiveTrial.CHAOSYNTH : LiveTrial.PARTIALS)) {
        Thread.sleep(6000);
        assertThat(rig.metric("sound_card")).isOne();
        dropouts += rig.dropouts.get();
      }
    }
    System.out.printf("%d starts of heavy pieces: %d dropouts%n", STARTS, dropouts);
  }

  @Test
  void reloadsThatBringInColdKernels() throws Exception {
    try (Rig rig = new Rig(folder, "modules:\n" + Rig.PILOT)) {
      for (String piece : List.of("hodgepodge", "plucked-string", "alloy", "chaosynth")) {
        Thread.sleep(4000);
        Files.writeString(
            rig.patch,
            Files.readString(Configs.FOLDER.resolve(piece + ".yaml"))
                .replace("type: output,", "type: output, channels: [2], gain: -12dB,")
                .replaceFirst("(?m)^seed:.*", "")
                .replaceFirst("(?m)^modules:\n", "modules:\n" + Rig.PILOT));
      }
      Thread.sleep(4000);
      System.out.println("a start and four reloads: " + rig.figures());
      assertThat(rig.server.err()).doesNotContain("ERROR");
    }
  }
}
