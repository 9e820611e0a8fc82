package cellophone.trials.mishaps;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A long series, set by {@code -Dmishaps}, {@code -Dmachines} (1 to 3) and {@code -Dseed}. */
class MishapTrial {
  @TempDir Path folder;

  @Test
  void theThreeRulesHoldAfterEveryMishap() throws Exception {
    new MishapSeries(
            folder,
            Integer.getInteger("machines", 1),
            Long.getLong("seed", System.currentTimeMillis()))
        .run(Integer.getInteger("mishaps", 500));
  }
}
