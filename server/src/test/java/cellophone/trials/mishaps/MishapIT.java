package cellophone.trials.mishaps;

import java.nio.file.Path;
import java.util.EnumSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A short series with a fixed seed. */
class MishapIT {
  @TempDir Path folder;

  @Test
  void theThreeRulesHoldOnOneMachineAfterEveryKindOfMishap() throws Exception {
    new MishapSeries(folder, 1, 1, EnumSet.allOf(Mishap.class)).runEachKind();
  }
}
