package cellophone.engine;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.patch.BadPatch;
import cellophone.patch.Patch;
import cellophone.testing.Configs;
import cellophone.testing.Piece;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Each piece runs until the JIT has compiled it: one stretch without allocation passes. */
class AllocationTest {
  private static void assertStopsAllocating(Patch patch) {
    var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    try (Engine engine = new Engine(patch, Engine.Options.offline(1))) {
      long bytes = -1;
      for (int round = 0; round < 100 && bytes != 0; round++) {
        long before = threads.getCurrentThreadAllocatedBytes();
        for (int block = 0; block < 1000; block++) {
          engine.next();
        }
        bytes = threads.getCurrentThreadAllocatedBytes() - before;
      }
      assertThat(bytes).isZero();
      assertThat(engine.health().faults()).isEmpty();
    }
  }

  @ParameterizedTest
  @MethodSource("cellophone.testing.Configs#all")
  void noPieceAllocatesOnceWarm(Path file) throws BadPatch {
    assertStopsAllocating(Configs.read(file));
  }

  /**
   * These share a patch, since the JIT's profile of one vector kernel can make another allocate.
   */
  @Test
  void largeGridsAndManyPartialsDoNotAllocateOnceWarm() {
    assertStopsAllocating(
        Piece.patch(
            """
        modules:
          votes: {type: voter, width: 200, height: 200, states: 50, rate: 25}
          small: {type: hodgepodge, width: 200, height: 200, states: 256, rate: 25}
          life: {type: life, width: 600, height: 500, rate: 25}
          cells: {type: hodgepodge, width: 200, height: 200, states: 1000, rate: 25}
          bins: {type: histogram, in: cells}
          smooth: {type: envelope, in: bins}
          tones: {type: partials, in: smooth, fundamental: 20}
          voice: {type: additive, in: tones}
          out: {type: output, in: voice}
        """));
  }
}
