package cellophone.trials.mishaps;

import static cellophone.trials.mishaps.Mishap.BLANK_MACHINE_FIRST;
import static cellophone.trials.mishaps.Mishap.BROKEN_EDIT;
import static cellophone.trials.mishaps.Mishap.CLOCK_JUMP;
import static cellophone.trials.mishaps.Mishap.CLOCK_JUMP_TO_NIGHT;
import static cellophone.trials.mishaps.Mishap.DAMAGED_STATE;
import static cellophone.trials.mishaps.Mishap.DISK_FULL;
import static cellophone.trials.mishaps.Mishap.DISK_READ_ONLY;
import static cellophone.trials.mishaps.Mishap.DISK_REPAIRED;
import static cellophone.trials.mishaps.Mishap.FILE_CHANGES;
import static cellophone.trials.mishaps.Mishap.FILE_DAMAGED;
import static cellophone.trials.mishaps.Mishap.FILE_OVERSIZED;
import static cellophone.trials.mishaps.Mishap.FILE_VANISHES;
import static cellophone.trials.mishaps.Mishap.GOOD_EDIT;
import static cellophone.trials.mishaps.Mishap.JOURNAL_VANISHES;
import static cellophone.trials.mishaps.Mishap.KILL;
import static cellophone.trials.mishaps.Mishap.KILL_DURING_CHANGE;
import static cellophone.trials.mishaps.Mishap.NEW_SHAPE;
import static cellophone.trials.mishaps.Mishap.NEW_VALUE;
import static cellophone.trials.mishaps.Mishap.OVERSIZED_EDIT;
import static cellophone.trials.mishaps.Mishap.OVERSIZED_SHAPE;
import static cellophone.trials.mishaps.Mishap.PATCH_VANISHES;
import static cellophone.trials.mishaps.Mishap.RECALL;
import static cellophone.trials.mishaps.Mishap.SHAPE_NEAR_THE_LIMIT;
import static cellophone.trials.mishaps.Mishap.START_AT_ANOTHER_TIME;
import static cellophone.trials.mishaps.Mishap.STORE;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Short series, ordered so that the server has to start while several causes are in force. */
class MishapIT {
  @TempDir Path folder;

  @Test
  @Timeout(value = 15, unit = TimeUnit.MINUTES)
  void theThreeRulesHoldAfterEveryKindOfMishapOnOneMachineAndSomeOnTwo() throws Exception {
    List<Mishap> series =
        List.of(
            STORE,
            NEW_SHAPE,
            JOURNAL_VANISHES,
            OVERSIZED_SHAPE,
            SHAPE_NEAR_THE_LIMIT,
            FILE_VANISHES,
            DISK_READ_ONLY,
            DAMAGED_STATE,
            DISK_REPAIRED,
            FILE_CHANGES,
            OVERSIZED_EDIT,
            KILL,
            NEW_VALUE,
            BROKEN_EDIT,
            DISK_FULL,
            PATCH_VANISHES,
            KILL_DURING_CHANGE,
            GOOD_EDIT,
            DISK_REPAIRED,
            RECALL,
            FILE_DAMAGED,
            FILE_OVERSIZED,
            CLOCK_JUMP,
            START_AT_ANOTHER_TIME,
            CLOCK_JUMP_TO_NIGHT);
    assertThat(series)
        .containsAll(Stream.of(Mishap.values()).filter(kind -> kind.suits(false)).toList());
    List<Mishap> onTwo =
        List.of(STORE, BLANK_MACHINE_FIRST, FILE_VANISHES, GOOD_EDIT, KILL, FILE_CHANGES, RECALL);
    // Both mostly wait, so they run side by side.
    FutureTask<Void> cluster =
        new FutureTask<>(
            () -> {
              new MishapSeries(folder.resolve("two"), 2, 1).run(onTwo);
              return null;
            });
    Thread thread = new Thread(cluster, "mishaps-on-two");
    thread.start();
    try {
      new MishapSeries(folder.resolve("one"), 1, 1).run(series);
    } finally {
      thread.join();
    }
    cluster.get();
  }
}
