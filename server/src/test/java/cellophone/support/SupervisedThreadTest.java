package cellophone.support;

import static cellophone.testing.LivePiece.soon;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.testing.Log;
import cellophone.testing.ShiftedTime;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;

class SupervisedThreadTest {
  private final ShiftedTime time = new ShiftedTime();
  private final Supervisor supervisor = new Supervisor(time);

  @Test
  void aFailureIsLoggedOnceCleanedUpAndNamedUntilTheThreadHasRunWell() {
    AtomicInteger steps = new AtomicInteger();
    AtomicInteger cleanUps = new AtomicInteger();
    ThreadJob job =
        new ThreadJob() {
          @Override
          public long step() {
            if (steps.incrementAndGet() <= 3) {
              throw new OutOfMemoryError("test");
            }
            return UNTIL_WOKEN;
          }

          @Override
          public void cleanUp() {
            cleanUps.incrementAndGet();
          }
        };
    try (Log log = new Log();
        SupervisedThread thread = supervisor.thread("busy", job)) {
      thread.start();
      soon().until(() -> steps.get() > 3);
      assertThat(cleanUps).hasValue(3);
      assertThat(log.lines).containsOnlyOnce("the thread 'busy' has failed");
      assertThat(supervisor.problems())
          .singleElement()
          .asString()
          .contains("'busy'", "OutOfMemoryError");
      time.skip(Duration.ofSeconds(6));
      assertThat(supervisor.problems()).isEmpty();
    }
  }

  @Test
  void theBackOffDoublesAndWakingDoesNotShortenIt() {
    List<Long> starts = new CopyOnWriteArrayList<>();
    try (SupervisedThread thread =
        supervisor.thread(
            "hopeless",
            () -> {
              starts.add(System.nanoTime());
              throw new IOException("test");
            })) {
      thread.start();
      soon()
          .until(
              () -> {
                thread.wake();
                return starts.size() >= 4;
              });
    }
    for (int i = 0; i < 3; i++) {
      assertThat(starts.get(i + 1) - starts.get(i)).isGreaterThanOrEqualTo(100_000_000L << i);
    }
  }

  @Test
  void aCleanUpThatThrowsDoesNotEndTheThread() {
    AtomicInteger steps = new AtomicInteger();
    ThreadJob job =
        new ThreadJob() {
          @Override
          public long step() {
            steps.incrementAndGet();
            throw new IllegalStateException("test");
          }

          @Override
          public void cleanUp() {
            throw new StackOverflowError();
          }
        };
    try (SupervisedThread thread = supervisor.realTimeThread("clumsy", job)) {
      thread.start();
      soon().until(() -> steps.get() >= 3);
    }
  }

  @Test
  void aWakeUpDuringAStepThatParksIsNotLost() {
    AtomicInteger steps = new AtomicInteger();
    AtomicReference<SupervisedThread> self = new AtomicReference<>();
    try (SupervisedThread thread =
        supervisor.thread(
            "sleepy",
            () -> {
              if (steps.incrementAndGet() == 1) {
                self.get().wake();
                LockSupport.parkNanos(1_000_000);
              }
              return ThreadJob.UNTIL_WOKEN;
            })) {
      self.set(thread);
      thread.start();
      soon().until(() -> steps.get() >= 2);
    }
  }

  @Test
  void aReplacedThreadEndsWithoutAWordAndOnlyTheNewOneFinishes() throws Exception {
    CountDownLatch release = new CountDownLatch(1);
    List<Thread> steppers = new CopyOnWriteArrayList<>();
    List<Thread> finishers = new CopyOnWriteArrayList<>();
    ThreadJob job =
        new ThreadJob() {
          @Override
          public long step() throws InterruptedException {
            steppers.add(Thread.currentThread());
            if (steppers.size() == 1) {
              release.await();
              throw new IllegalStateException("test");
            }
            return UNTIL_WOKEN;
          }

          @Override
          public void finish() {
            finishers.add(Thread.currentThread());
          }
        };
    SupervisedThread thread = supervisor.thread("stuck", job);
    thread.start();
    soon().until(() -> steppers.size() == 1);
    thread.replace();
    soon().until(() -> steppers.size() >= 2);
    release.countDown();
    steppers.get(0).join();
    assertThat(supervisor.problems()).isEmpty();
    thread.close(0);
    assertThat(finishers).containsExactly(steppers.get(1));
    assertThat(supervisor.threads()).isEmpty();
  }

  @Test
  void aQueueRunsTasksInTheOrderOfTheirTimesAndGoesOnAfterOneThrows() {
    List<String> done = new CopyOnWriteArrayList<>();
    try (TaskQueue queue = new TaskQueue(supervisor, "tasks")) {
      queue.execute(
          () -> {
            queue.execute(() -> done.add("first"));
            queue.execute(() -> done.add("second"));
            queue.schedule(3_600_000_000_000L, () -> done.add("never"));
            queue.schedule(1_000_000, () -> done.add("third"));
            throw new AssertionError("test");
          });
      soon().untilAsserted(() -> assertThat(done).containsExactly("first", "second", "third"));
      assertThat(queue.size()).isOne();
    }
  }
}
