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
        double cpu = server.cpuSeconds();
        Thread.sleep(20_000);
        System.out.printf(
            "sound after %.2f s; then %.1f %% of a core, %d MB resident%n",
            (heardAt.get() - launched) * 1e-9,
            (server.cpuSeconds() - cpu) * 5,
            server.residentMegabytes());
        assertThat(heardAt).hasPositiveValue();
      }
    }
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
