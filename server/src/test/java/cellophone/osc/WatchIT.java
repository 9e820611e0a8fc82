package cellophone.osc;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.testing.Cli;
import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.Program;
import cellophone.testing.ShiftedTime;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The command {@code watch}. */
class WatchIT {
  @TempDir Path folder;

  private static int port(LivePiece live) {
    return live.session.oscAddress().getPort();
  }

  @Test
  void valuesComeFirstAndThenFramesInTheStyleAskedFor() throws Exception {
    try (LivePiece live = LivePiece.of(Tones.PATCH)) {
      int values = (int) Cli.succeed("send", "--to", port(live), "/cells/*").out().lines().count();
      List<String> lines =
          Cli.succeed(
                  "watch",
                  "--to",
                  port(live),
                  "/cells",
                  "--crop",
                  "0,0,8,4",
                  "--size",
                  4,
                  "--fps",
                  5,
                  "--count",
                  values + 2)
              .out()
              .lines()
              .toList();
      assertThat(lines.subList(0, values)).contains("/cells/width 8", "/cells/edges wrap");
      assertThat(lines.get(values)).matches("/cells/grid 0 4 2 0( \\d+){8}");
      assertThat(lines).hasSize(values + 2).endsWith("/cells/show 0 4 2 1000");
    }
  }

  @Test
  void aMistakeInAFlagExitsWithTwoAndARefusalOrNoServerWithOne() throws Exception {
    int port;
    try (LivePiece live = LivePiece.of(Tones.PATCH)) {
      port = port(live);
      Cli mistake = Cli.run("watch", "--to", port, "/cells", "--fps", "fast");
      assertThat(mistake.status()).isEqualTo(2);
      assertThat(mistake.err()).startsWith("--fps: expected a number");
      Cli refusal = Cli.run("watch", "--to", port, "/cels");
      assertThat(refusal.status()).isOne();
      assertThat(refusal.err()).contains("there is no module 'cels'");
    }
    Cli absent = Cli.run("watch", "--to", port, "/cells");
    assertThat(absent.status()).isOne();
    assertThat(absent.err()).contains("there is no server");
  }

  @Test
  void itFollowsChangesThroughSilenceAndARestartUntilInterrupted() throws Exception {
    ShiftedTime time = new ShiftedTime();
    LivePiece first = new LivePiece(Tones.PATCH, null, time);
    int port = port(first);
    // A shell starts background jobs with SIGINT ignored, and the test may be one.
    try (first;
        Program watch =
            new Program(
                folder,
                Map.of(),
                "env",
                "--default-signal=INT",
                Program.CELLOPHONE,
                "watch",
                "--to",
                port,
                "/voice/gain")) {
      LivePiece.soon().until(() -> watch.out().equals("/voice/gain -12\n"));
      time.skip(Duration.ofMinutes(5));
      first.play(0.1);
      try (OscClient other = first.client()) {
        other.send("/voice/gain", -3.5f);
      }
      LivePiece.soon().until(() -> watch.out().endsWith("/voice/gain -3.5\n"));
      first.close();
      LivePiece.soon().until(() -> watch.err().contains("waiting for it to come back"));
      try (LivePiece second =
          LivePiece.of("osc: {port: %d}\nhttp: {port: 0}\n".formatted(port) + Tones.PATCH)) {
        LivePiece.soon().until(() -> watch.out().lines().count() == 3);
        watch.signal("INT");
        assertThat(watch.status()).isEqualTo(130);
        assertThat(second.health().refused).hasValue(0);
      }
      assertThat(watch.out()).isEqualTo("/voice/gain -12\n/voice/gain -3.5\n/voice/gain -12\n");
      assertThat(watch.err()).hasLineCount(2).endsWith(" is back\n");
    }
  }

  @Test
  void itEndsQuietlyWhenItsPipeIsClosed() throws Exception {
    try (LivePiece live = LivePiece.of(Tones.PATCH)) {
      Program pipe =
          Program.run(
              folder,
              "bash",
              "-eo",
              "pipefail",
              "-c",
              "\"$0\" watch --to $1 /levels/values | head -n 1",
              Program.CELLOPHONE,
              port(live));
      assertThat(pipe.out()).isEqualTo("/levels/values 0 0.5 0.25\n");
      assertThat(pipe.err()).isEmpty();
    }
  }
}
