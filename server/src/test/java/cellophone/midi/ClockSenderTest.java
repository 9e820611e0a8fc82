package cellophone.midi;

import static cellophone.testing.Piece.RATE;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.testing.Piece;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** At 120 bpm a tick is 1,000 samples, a sixteenth 6,000 and a bar 96,000. */
class ClockSenderTest {
  private final Piece piece =
      Piece.of("tempo: {bpm: 120, swing: 60%}\nmodules: {tone: {type: noise}}");
  private final List<Long> ticks = new ArrayList<>();
  private final List<String> transport = new ArrayList<>();
  private boolean silenced;
  private final ClockSender sender =
      new ClockSender(
          piece.engine.tempo(),
          (status, first, second, sample) -> {
            switch (status) {
              case 0xF8 -> ticks.add(sample);
              case 0xFA -> transport.add("start at " + sample);
              case 0xFB -> transport.add("continue at " + sample);
              case 0xFC -> transport.add("stop");
              default -> transport.add("position " + (first + 128 * second));
            }
          });

  @AfterEach
  void close() {
    piece.close();
  }

  private void sendUntil(long sample) {
    while (piece.engine.time() < sample) {
      piece.engine.next();
      sender.sendUntil(Math.max(0, piece.engine.time() - 1024), silenced);
    }
  }

  private void skipTo(long sample) {
    piece.playUntil(() -> piece.engine.time() >= sample);
  }

  @Test
  void ticksAreEvenAndFollowAChangeOfTempo() {
    piece.at(RATE, "/server/tempo", 60);
    sendUntil(3 * RATE);
    assertThat(transport).containsExactly("position 0", "start at 0");
    assertThat(ticks).hasSizeGreaterThan(90);
    for (int i = 0; i < ticks.size(); i++) {
      assertThat(ticks.get(i)).isEqualTo(i <= 48 ? 1000L * i : RATE + 2000L * (i - 48));
    }
  }

  @Test
  void aDeviceThatComesLateGetsItsPositionAndIsStartedOnTheNextBar() {
    skipTo(130_000);
    sendUntil(200_000);
    sender.reset(200_000);
    assertThat(transport).containsExactly("position 32", "continue at 192000", "stop");
    assertThat(ticks).contains(140_000L, 192_000L);
  }

  @Test
  void aPauseAJumpAndASilenceAreEachAStopAndAContinue() {
    piece.at(50_000, "/server/playing", 0).at(100_000, "/server/playing", 1);
    piece.at(150_000, "/server/position", 4100).at(200_000, "/server/position", 0);
    sendUntil(250_000);
    silenced = true;
    sendUntil(300_000);
    silenced = false;
    sendUntil(350_000);
    assertThat(transport)
        .containsExactly(
            "position 0",
            "start at 0",
            "stop",
            "position 9",
            "continue at 104000",
            "stop",
            "position 16",
            "continue at 150000",
            "stop",
            "position 0",
            "start at 200000",
            "stop",
            "position 17",
            "continue at 302000");
    assertThat(ticks).as("the tempo is given meanwhile").contains(70_000L, 270_000L).isSorted();
  }

  @Test
  void ticksThatAStallHasMissedAreNotSentInABurst() {
    sendUntil(50_000);
    skipTo(150_000);
    ticks.clear();
    sendUntil(160_000);
    assertThat(ticks).allMatch(sample -> sample >= 149_000);
    assertThat(transport).endsWith("stop", "position 25", "continue at 150000");
  }
}
