package cellophone.trials;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.testing.Configs;
import cellophone.testing.Program;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Times 64 takes of 20 s of the first piece on two threads, from the launch to the exit. */
class ExploreTrial {
  private static final double TARGET_SECONDS = 30;

  @Test
  void sixtyFourTakes(@TempDir Path folder) throws Exception {
    long began = System.nanoTime();
    try (Program explore =
        new Program(
            folder,
            Map.of(),
            Program.CELLOPHONE,
            "explore",
            Configs.FIRST,
            "--vary=/cells/g=20..400",
            "--takes=64",
            "--duration=20s",
            "--threads=2",
            "--out=out")) {
      double cpu = 0;
      while (!explore.process.waitFor(100, TimeUnit.MILLISECONDS)) {
        cpu = explore.process.info().totalCpuDuration().map(d -> d.toMillis() / 1e3).orElse(cpu);
      }
      double seconds = (System.nanoTime() - began) * 1e-9;
      System.out.printf("64 takes of 20 s: %.1f s, and %.1f s of CPU%n", seconds, cpu);
      assertThat(explore.status()).as(explore.err()).isZero();
      JsonNode takes = new ObjectMapper().readTree(folder.resolve("out/takes.json").toFile());
      assertThat(takes).hasSize(64).allMatch(take -> take.has("measures"));
      assertThat(seconds).isLessThan(TARGET_SECONDS);
    }
  }
}
