package cellophone.cluster;

import static cellophone.testing.LivePiece.soon;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.Frame;
import cellophone.api.Grid;
import cellophone.patch.PortRef;
import cellophone.testing.ClusterMachine;
import cellophone.testing.OscClient;
import cellophone.testing.Piece;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class ClusterRebuildTest {
  private static boolean isPainted(Frame frame) {
    return frame instanceof Grid grid && grid.width() == 30 && grid.get(25, 3) == 1;
  }

  /** Gets the time of the first frame that has both the new width and the painted cell. */
  private static AtomicLong firstPainted(ClusterMachine machine) {
    AtomicLong time = new AtomicLong();
    machine
        .engine()
        .taps()
        .attach(
            new PortRef("cells", "out"),
            shape -> frame -> time.compareAndSet(0, isPainted(frame) ? frame.time() : 0));
    return time;
  }

  @Test
  void aCommandBehindAChangeOfShapeReachesTheNewModuleOnEveryMachine() throws Exception {
    String yaml =
        ClusterMachine.cluster("500ms", "a", "b")
            + """
            osc: {port: 0}
            modules: {cells: {type: life, width: 8, height: 8, density: 0, rate: 0}}
            """;
    try (ClusterMachine a = new ClusterMachine(Piece.patchOn("a", yaml));
        OscClient first = a.client();
        ClusterMachine b = new ClusterMachine(Piece.patchOn("b", yaml));
        OscClient second = b.client()) {
      ClusterMachine.awaitInStep(first, 2);
      AtomicLong onA = firstPainted(a);
      AtomicLong onB = firstPainted(b);
      second.send("/cells/width", 30);
      soon().until(() -> second.ask("/cells/width").equals(30));
      second.send("/cells/paint", 25, 3, 1, 0);
      soon().until(() -> onA.get() > 0 && onB.get() > 0);
      assertThat(onA).hasValue(onB.get());
    }
  }
}
