package cellophone.cluster;

import static cellophone.testing.LivePiece.soon;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.patch.PortRef;
import cellophone.testing.ClusterMachine;
import cellophone.testing.OscClient;
import cellophone.testing.Piece;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

class ClusterTempoTest {
  private static List<Long> watch(ClusterMachine machine, String module) {
    List<Long> times = new CopyOnWriteArrayList<>();
    machine
        .engine()
        .taps()
        .attach(new PortRef(module, "out"), shape -> frame -> times.add(frame.time()));
    return times;
  }

  @Test
  void aMessageForTheBarLandsOnItEverywhereThoughAMachineHasJoinedDuringARamp() throws Exception {
    String yaml =
        ClusterMachine.cluster("500ms", "a", "b")
            + """
            osc: {port: 0}
            tempo: 400
            modules:
              bars: {type: logistic, rate: 1/bar}
              mark: {type: logistic, rate: 0}
            """;
    try (ClusterMachine a = new ClusterMachine(Piece.patchOn("a", yaml));
        OscClient first = a.client()) {
      ClusterMachine.awaitInStep(first, 1);
      first.send("/server/tempo/ramp", 900, "999 bars");
      soon().until(() -> (float) first.ask("/server/tempo") > 400);
      try (ClusterMachine b = new ClusterMachine(Piece.patchOn("b", yaml));
          OscClient second = b.client()) {
        ClusterMachine.awaitInStep(second, 2);
        List<Long> bars = watch(a, "bars");
        List<Long> here = watch(a, "mark");
        List<Long> there = watch(b, "mark");
        second.send("/server/on", "bar", "/mark/step");
        soon().untilAsserted(() -> assertThat(there).isNotEmpty().isEqualTo(here).isSubsetOf(bars));
        ClusterTest.assertSameState(a, b);
      }
    }
  }
}
