package cellophone.engine;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.Audio;
import cellophone.patch.Patch;
import cellophone.testing.Piece;
import cellophone.testing.Sound;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A machine that has played all along is the oracle for one that takes a snapshot. */
class KeptPlaceTest {
  private static final String PIECE =
      """
      cluster: {nodes: {leader: 1, early: 2, late: 3}}
      modules:
        wave: {type: lfo, frequency: 3}
        x:    {%s, gain: -12dB}
        a:    {type: output, in: x, node: early}
        b:    {type: output, in: x, node: late}
      """;

  private static Piece on(String machine, String module, long from) {
    Patch patch = Piece.patchOn(machine, PIECE.formatted(module));
    return new Piece(patch, Engine.Options.offline(1).from(from));
  }

  /** The first channel of the blocks between two samples. */
  private static Sound between(Piece piece, long from, long to) {
    float[] samples = new float[(int) (to - from)];
    while (piece.engine.time() < to) {
      long at = piece.engine.time() - from;
      piece.controller.advance();
      Audio block = piece.engine.next();
      if (at >= 0) {
        System.arraycopy(block.channel(0), 0, samples, (int) at, block.length());
      }
    }
    return new Sound(samples);
  }

  private static void assertInStep(Piece one, Piece other, long from) {
    Sound wanted = between(one, from, from + 256 * 100);
    Sound heard = between(other, from, from + 256 * 100);
    assertThat(wanted.level()).isGreaterThan(-80);
    Sound error = Sound.of(wanted.samples.length, i -> heard.samples[i] - wanted.samples[i]);
    assertThat(error.level()).isLessThan(wanted.level() - 80);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "type: oscillator | frequency 331.7, frequency/ramp 97 0.3, waveform square",
        "type: oscillator, frequency: {from: wave, range: [200, 300], glide: off} | waveform sine",
        "type: player, speed: 3.3, crossfade: 1 | speed 3.9, speed/ramp 2.7 0.3, reverse 1, reverse 0",
        "type: player, speed: 4, crossfade: 0 | position 0.3, position 0.9, reset, reverse 1",
        "type: player, speed: {from: wave, range: [2, 4], glide: off} | crossfade 0.5, reset"
      })
  void aLateMachineIsInStepThoughItsLeaderMakesNoSound(String module, String messages)
      throws Refusal {
    Random random = new Random(module.hashCode());
    try (Piece leader = on("leader", module, 0);
        Piece early = on("early", module, 0)) {
      long time = 9000;
      for (int round = 0; round < 4; round++) {
        String[] all = messages.split(", ", -1);
        String[] words = all[round % all.length].split(" ", -1);
        Object[] arguments =
            Arrays.stream(words, 1, words.length)
                .map(word -> word.matches("[a-z]+") ? word : (Object) Double.valueOf(word))
                .toArray();
        leader.at(time, "/x/" + words[0], arguments);
        early.at(time, "/x/" + words[0], arguments);
        Snapshot snapshot = leader.snapshot((time / 256 + 1 + random.nextInt(500)) * 256);
        try (Piece late = on("late", module, snapshot.time())) {
          late.engine.resume(snapshot);
          assertInStep(early, late, snapshot.time() + 256 * 8);
        }
        time = early.engine.time() + 9000 + random.nextInt(9000);
      }
      assertThat(leader.sound().samples).containsOnly(0f);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"type: oscillator, waveform: sine", "type: player, speed: 0.3"})
  void aPlayingMachineComesIntoStepWithoutAClickFromAStateThatArrivesLate(String module)
      throws Refusal {
    try (Piece early = on("early", module, 0);
        Piece late = on("late", module, 256 * 37)) {
      Snapshot snapshot = early.snapshot(256 * 100);
      double usual = steepest(between(late, 256 * 50, 256 * 120));
      SnapshotLayout.of(late.engine.swapper().playing(), late.engine.stage(true))
          .restore(snapshot, 0)
          .run();
      assertThat(steepest(between(late, 256 * 120, 256 * 135))).isLessThan(1.2 * usual);
      assertInStep(early, late, 256 * 135);
    }
  }

  private static double steepest(Sound sound) {
    double steepest = 0;
    for (int i = 1; i < sound.samples.length; i++) {
      steepest = Math.max(steepest, Math.abs(sound.samples[i] - sound.samples[i - 1]));
    }
    return steepest;
  }
}
