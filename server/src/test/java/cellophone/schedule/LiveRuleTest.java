package cellophone.schedule;

import static cellophone.testing.LivePiece.soon;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.patch.PortRef;
import cellophone.testing.Cli;
import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.Sound;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Rules in a live run, whose threads must make no difference. */
class LiveRuleTest {
  /** One rule fires on sample 0, one by a level, and two feed each other. */
  private static final String PATCH =
      """
      osc: {port: 0}
      audio: {lookahead: 0.3s, device: none}
      modules:
        wave:  {type: lfo, frequency: 7.3}
        dice:  {type: logistic, rate: 0}
        tone:  {type: oscillator, gain: -20dB}
        loud:  {type: level, in: tone}
        out:   {type: output, in: tone}
      when:
        - {from: dice, above: 0, send: /tone/waveform saw}
        - {from: wave, above: 0.8, rest: 0.2, send: [/dice/step, "/tone/gain {dice}"]}
        - {from: dice, above: 0.6, for: 30ms, send: /tone/frequency/ramp 500 0.1}
        - {from: dice, below: 0.5, send: /tone/frequency 300}
        - {from: loud, above: 0.3, send: /wave/frequency 5}
      """;

  @TempDir Path folder;

  /** Returns false if something came late, which only a very busy machine brings about. */
  private boolean perform() throws Exception {
    Files.deleteIfExists(folder.resolve("live.wav"));
    try (LivePiece live =
        LivePiece.ofFile(
            Files.writeString(folder.resolve("p.yaml"), PATCH),
            options -> {
              options.journal = folder.resolve("journal");
              options.record = folder.resolve("live.wav");
            })) {
      live.play(2.1);
      return live.health().late.get() == 0;
    }
  }

  @Test
  void aRunItsRenderAndItsReplayAreTheSameToTheSample() throws Exception {
    soon().alias("a run with nothing late").until(this::perform);
    Sound live = Sound.read(folder.resolve("live.wav"), 0).cut(0, 2);
    assertThat(Files.readString(folder.resolve("journal")))
        .contains("saw", "500.0", "300.0", "\"wave\",\"frequency\"");
    assertThat(Cli.render(folder.resolve("p.yaml"), "--duration", 2).firstDifference(live))
        .isEqualTo(-1);
    assertThat(
            Cli.render(folder.resolve("p.yaml"), "--journal", folder.resolve("journal"))
                .cut(0, 2)
                .firstDifference(live))
        .isEqualTo(-1);
  }

  @Test
  void aFiringThatComesLateStillActsAndIsCounted() throws Exception {
    try (OscClient desk = new OscClient(0, 0);
        LivePiece live =
            LivePiece.of(
                """
                modules: {door: {type: sensor}, count: {type: logistic, rate: 0}}
                when:
                  - {from: door, above: 0.5, send: /count/step}
                  - {from: door, above: 0.5, send: /go, to: DESK}
                """
                    .replace("DESK", "" + desk.port()));
        OscClient client = live.client()) {
      List<Long> steps = new CopyOnWriteArrayList<>();
      live.play(0.1);
      live.engine()
          .taps()
          .attach(new PortRef("count", "out"), shape -> frame -> steps.add(frame.time()));
      live.health().supervisor().threads().stream()
          .filter(thread -> thread.name().equals("rules"))
          .forEach(
              thread ->
                  thread.inject(
                      () -> {
                        client.send("/door/set", 1).drain();
                        live.play(0.4);
                      }));
      soon().until(() -> !steps.isEmpty());
      desk.next("/go");
      assertThat(live.health().late).hasValue(2);
    }
  }
}
