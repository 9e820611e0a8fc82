package cellophone.cluster;

import static cellophone.testing.LivePiece.soon;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.Values;
import cellophone.patch.PortRef;
import cellophone.testing.ClusterMachine;
import cellophone.testing.OscClient;
import cellophone.testing.Piece;
import cellophone.testing.ShiftedTime;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

/** A form and a calendar on two machines. The latency is long, for a busy machine. */
class ClusterFormTest {
  private record Frame(long time, double value) {}

  private static ClusterMachine machine(String name, String yaml, String date) {
    return new ClusterMachine(
        Piece.patchOn(name, yaml),
        "",
        "1",
        options -> options.time = new ShiftedTime().set(Instant.parse(date)));
  }

  private static List<Frame> watch(ClusterMachine machine, String module, int index) {
    List<Frame> frames = new CopyOnWriteArrayList<>();
    machine
        .engine()
        .taps()
        .attach(
            new PortRef(module, "out"),
            shape -> frame -> frames.add(new Frame(frame.time(), ((Values) frame).get(index))));
    return frames;
  }

  private static Frame last(List<Frame> frames) {
    return frames.get(frames.size() - 1);
  }

  @Test
  @SuppressWarnings("try") // the leader leaves early
  void sectionsChangeOnOneSampleAndGoOnWhenTheLeaderLeaves() throws Exception {
    String yaml =
        ClusterMachine.cluster("500ms", "a", "b")
            + """
            osc: {port: 0}
            schedule: {zone: UTC}
            modules:
              mark:   {type: sensor, timeout: 0}
              season: {type: calendar}
            form:
              wait: {lasts: forever}
              one:  {lasts: 0.3..0.5, send: /mark/set 1}
              two:  {lasts: 1 beat, send: /mark/set 2, next: one}
            """;
    try (ClusterMachine a = machine("a", yaml, "2027-03-02T12:00:00Z");
        OscClient first = a.client();
        ClusterMachine b = machine("b", yaml, "2027-03-05T12:00:00Z");
        OscClient second = b.client()) {
      ClusterMachine.awaitInStep(second, 2);
      List<Frame> here = watch(a, "mark", 0);
      List<Frame> there = watch(b, "mark", 0);
      List<Frame> weekdays = watch(b, "season", 3);
      second.send("/server/section", "one");
      soon().until(() -> here.size() > 4 && there.size() > 4);
      assertThat(List.copyOf(here)).containsSequence(List.copyOf(there).subList(1, 4));
      assertThat(first.ask("/server/section")).isIn("one", "two");
      assertThat(last(weekdays).value).as("the leader's weekday").isEqualTo(2);
      ClusterTest.assertSameState(a, b);

      a.close();
      long left = b.engine().time();
      // Once it leads, it is on the beat again, and goes by its own date.
      soon()
          .until(
              () ->
                  last(there).time > left + 2 * Piece.RATE
                      && last(there).value == 2
                      && last(there).time % 24_000 == 0);
      soon().until(() -> last(weekdays).value == 5);
    }
  }
}
