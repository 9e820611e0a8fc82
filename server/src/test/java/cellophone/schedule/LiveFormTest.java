package cellophone.schedule;

import static cellophone.testing.LivePiece.soon;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.testing.Cli;
import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.Sound;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A form in a live run. */
class LiveFormTest {
  private static final String TONE =
      """
      audio: {lookahead: 0.3s, device: none}
      modules:
        tone: {type: oscillator}
        out:  {type: output, in: tone}
      scenes: {low: {/tone/frequency: 100}, high: {/tone/frequency: 700}, off: {/tone/gain: -96dB}}
      """;

  @TempDir Path folder;

  /** Returns false if something came late, which only a very busy machine brings about. */
  private boolean perform(Path patch) throws Exception {
    Files.deleteIfExists(folder.resolve("live.wav"));
    try (LivePiece live =
            LivePiece.ofFile(
                patch,
                options -> {
                  options.section = "high";
                  options.journal = folder.resolve("journal");
                  options.record = folder.resolve("live.wav");
                });
        OscClient client = live.client()) {
      live.play(2);
      client.send("/server/section", "off");
      soon().until(() -> client.ask("/server/section").equals("off"));
      live.play(0.3);
      return live.health().late.get() == 0;
    }
  }

  @Test
  void aRunItsRenderAndItsReplayAreTheSameToTheSample() throws Exception {
    Path patch =
        Files.writeString(
            folder.resolve("p.yaml"),
            TONE
                + """
                tempo: 300
                form:
                  low:  {lasts: 1..2 beats, over: 0.1s}
                  high: {lasts: 0.45..0.6, over: 1 beat, next: low}
                  off:  {lasts: forever}
                """);
    soon().alias("a run with nothing late").until(() -> perform(patch));
    Sound live = Sound.read(folder.resolve("live.wav"), 0);
    double end = live.seconds() - 0.1;
    assertThat(live.cut(0, 0.4).strongest(50, 1000)).isBetween(695.0, 705.0);
    assertThat(live.cut(end - 0.1, end).peak()).isZero();
    assertThat(
            Cli.render(folder.resolve("p.yaml"), "--duration", 2, "--section", "high")
                .firstDifference(live.cut(0, 2)))
        .isEqualTo(-1);
    assertThat(
            Cli.render(folder.resolve("p.yaml"), "--journal", folder.resolve("journal"))
                .cut(0, end)
                .firstDifference(live.cut(0, end)))
        .isEqualTo(-1);
  }

  @Test
  void subscribersAndOtherProgramsAreToldAndMeantSilenceIsNoProblem() throws Exception {
    try (OscClient desk = new OscClient(0, 0);
        LivePiece live =
            LivePiece.of(
                TONE
                    + """
                    alerts: {silence: 0.2s}
                    form:
                      rest:   {lasts: 1h, scene: off, silent: on, send: /cue 1, to: DESK}
                      broken: {lasts: 1h, send: /cue 2, to: DESK}
                    """
                        .replace("DESK", "" + desk.port()));
        OscClient watcher = live.client();
        OscClient staff = live.client()) {
      assertThat(desk.next("/cue").whole(0)).isEqualTo(1);
      watcher.send("/server/subscribe", "/server/{section,remaining}");
      assertThat(watcher.next("/server/section").get(0)).isEqualTo("rest");
      float left = (float) watcher.next("/server/remaining").get(0);
      assertThat((float) watcher.next("/server/remaining").get(0)).isBetween(3500f, left - 1);
      live.play(0.8);
      assertThat(live.health().problems()).isEmpty();
      assertThat(live.get("/server/section")).contains("\"VALS\":[\"rest\",\"broken\"]");

      staff.send("/server/remaining", 0);
      assertThat(watcher.next("/server/section").get(0)).isEqualTo("broken");
      assertThat(desk.next("/cue").whole(0)).isEqualTo(2);
      live.awaitProblem("silent");
      assertThat(desk.received()).isEmpty();
    }
  }
}
