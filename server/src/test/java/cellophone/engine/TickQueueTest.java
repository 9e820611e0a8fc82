package cellophone.engine;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class TickQueueTest {
  @Test
  void ticksComeInOrderOfTimeAndThenOfRank() {
    Random random = new Random(1);
    for (int ranks : new int[] {1, 64, 200}) {
      TickQueue queue = new TickQueue(ranks);
      Map<Integer, Long> due = new HashMap<>();
      for (int step = 0; step < 20_000; step++) {
        if (due.isEmpty()) {
          assertThat(queue.take()).isEqualTo(TickQueue.NONE);
          queue.begin(queue.now() + random.nextInt(300));
        }
        if (due.isEmpty() || random.nextBoolean()) {
          int rank = random.nextInt(ranks);
          long time = queue.now() + Math.max(0, random.nextInt(8) - 4);
          queue.offer(rank, due.merge(rank, time, Math::min));
        } else {
          int first =
              due.keySet().stream()
                  .min(Comparator.<Integer, Long>comparing(due::get).thenComparing(rank -> rank))
                  .orElseThrow();
          assertThat(queue.take()).isEqualTo(first);
          assertThat(queue.now()).isEqualTo(due.remove(first));
        }
      }
    }
  }
}
