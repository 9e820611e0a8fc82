package cellophone.trials;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.testing.OscClient;
import cellophone.testing.Program;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Plays thirty stereo recordings of ten minutes, which are 6.9 GB as floats, in a heap of 256 MB.
 * Halfway, another comes into their folder.
 */
class RecordingsTrial {
  private static final long SECONDS = Long.getLong("seconds", 600);
  private static final int FILES = 30;
  private static final List<String> FORMATS = List.of("wav", "flac", "mp3");
  private static final String PATCH =
      """
      modules:
        cells: {type: hodgepodge, preset: spiral, rate: 8}
        bins:  {type: histogram, in: cells}
        cloud: {type: grains, files: field/, weights: bins, density: 60, pitch-scatter: 5, reverse-scatter: 0.3}
        keys:  {type: sampler, files: field/, count: 30, gain: -18dB}
        out:   {type: output, in: [cloud, keys], channels: [2], gain: -12dB}
      """
          + MonitoredServer.PILOT;

  @TempDir Path folder;

  /** Copies, since each format is slow to encode. No two share a page, in Java or in the system. */
  private void record(int number) throws Exception {
    String format = FORMATS.get(number % FORMATS.size());
    Path noise = folder.resolve("noise." + format);
    if (!Files.exists(noise)) {
      Path loop = folder.resolve("loop." + format);
      Program.run(
          folder,
          "ffmpeg",
          "-f",
          "lavfi",
          "-i",
          "anoisesrc=d=20:c=pink",
          "-ac",
          2,
          "-sample_fmt",
          format.equals("mp3") ? "s16p" : "s16",
          loop);
      Program.run(
          folder,
          "ffmpeg",
          "-stream_loop",
          29,
          "-i",
          loop,
          "-c",
          format.equals("flac") ? "flac" : "copy",
          "-compression_level",
          0,
          noise);
    }
    Files.copy(
        noise, Files.createDirectories(folder.resolve("field")).resolve(number + "." + format));
  }

  @Test
  void thirtyLongRecordingsPlayInASmallHeap() throws Exception {
    for (int number = 0; number < FILES; number++) {
      record(number);
    }
    try (MonitoredServer monitored =
            new MonitoredServer(folder, PATCH, Map.of("CELLOPHONE_OPTS", "-Xmx256m"));
        OscClient client = new OscClient(monitored.port, 0)) {
      double cpu = monitored.server.cpuSeconds();
      for (int second = 0; second < SECONDS; second++) {
        client.send("/keys/note", 60 + second % FILES);
        if (second == SECONDS / 2) {
          record(FILES);
        }
        Thread.sleep(1000);
      }
      System.out.printf(
          "thirty recordings: %s, %.0f %% of a core%n",
          monitored.figures(), 100 * (monitored.server.cpuSeconds() - cpu) / SECONDS);
      assertThat(monitored.server.err()).contains("reloaded");
      assertThat(monitored.metric("problems")).as(monitored.server.err()).isZero();
    }
  }
}
