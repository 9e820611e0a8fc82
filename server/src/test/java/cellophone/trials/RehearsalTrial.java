package cellophone.trials;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.patch.Patch;
import cellophone.patch.PatchReader;
import cellophone.rehearsal.Rehearsal;
import cellophone.rehearsal.Show;
import cellophone.schedule.SensorScript;
import cellophone.testing.Configs;
import cellophone.testing.Program;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Times a long rehearsal in a small heap, and checks that the shipped pieces give no alarm. */
class RehearsalTrial {
  private static final int DAYS = Integer.getInteger("days", 90);

  @TempDir Path folder;

  @Test
  void theGalleryTakesUnderFiveMinutesInASmallHeap() throws Exception {
    long began = System.nanoTime();
    double cpu = 0;
    long resident = 0;
    try (Program program =
        new Program(
            folder,
            Map.of("CELLOPHONE_OPTS", "-Xmx128m"),
            Program.CELLOPHONE,
            "rehearse",
            Configs.FOLDER.resolve("gallery.yaml"),
            "--at",
            "2027-03-02",
            "--days",
            DAYS,
            "--threads",
            2,
            "--out",
            "out")) {
      for (int second = 1; !program.process.waitFor(1, TimeUnit.SECONDS); second++) {
        try {
          cpu = Math.max(cpu, program.cpuSeconds());
          resident = Math.max(resident, program.residentMegabytes());
        } catch (IOException | NoSuchElementException justEnded) {
          continue;
        }
        if (second % 30 == 0) {
          System.out.printf("after %d s: %d MB%n", second, resident);
        }
      }
      double seconds = (System.nanoTime() - began) * 1e-9;
      System.out.printf(
          "%s%d days: %.0f s, %.0f s of CPU, up to %d MB%n",
          program.err(), DAYS, seconds, cpu, resident);
      assertThat(program.status()).as(program.out()).isZero();
      assertThat(seconds).isLessThan(300);
    }
  }

  /** With both alerts set, which most of them lack, so that every kind of finding is judged. */
  @ParameterizedTest
  @MethodSource("cellophone.testing.Configs#all")
  void aShippedPieceGivesNoAlarm(Path file) throws Exception {
    Patch written = Configs.read(file);
    Patch patch =
        written.settings().containsKey("alerts")
            ? written
            : new PatchReader(written.catalog())
                .read(
                    written
                        .source()
                        .withText(
                            written.source().text()
                                + "\nalerts: {louder: -8LUFS, unchanged: 5min}\n"),
                    null);
    Instant start = Instant.parse("2027-05-20T11:00:00Z");
    Show show =
        new Show(patch, start, start.plusSeconds(3600), SensorScript.NONE, 20, List.of("render"));
    try (Rehearsal rehearsal = new Rehearsal(show, 2, Duration.ofMinutes(30))) {
      assertThat(rehearsal.run(folder, done -> {}).findings()).as("%s", file).isEmpty();
    }
  }
}
