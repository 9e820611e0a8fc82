package cellophone.takes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cellophone.api.Place;
import cellophone.patch.BadPatch;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class TakePoolTest {
  private final List<Outcome<String>> outcomes = new ArrayList<>();

  @Test
  void takesThatFailOrHangAreListedInOrderAndTheRestGoOn() throws IOException {
    Semaphore never = new Semaphore(0);
    try (TakePool pool = new TakePool(1, Duration.ofSeconds(1))) {
      pool.<String, String>run(
          List.of("hangs", "refused", "throws", "good").iterator(),
          (job, take) -> {
            switch (job) {
              case "hangs" -> never.acquireUninterruptibly();
              case "refused" -> throw new BadPatch(Place.of("--set", Path.of("")), "too high");
              case "throws" -> throw new StackOverflowError();
              default -> take.checkpoint();
            }
            return job;
          },
          (job, outcome) -> outcomes.add(outcome));
    } finally {
      never.release();
    }
    assertThat(outcomes)
        .containsExactly(
            new Outcome.Failed<>(Outcome.Cause.TOO_LONG, "it was given up after 1 s"),
            new Outcome.Failed<>(Outcome.Cause.REFUSED, "too high"),
            new Outcome.Failed<>(
                Outcome.Cause.FAULT, "it has failed: java.lang.StackOverflowError"),
            new Outcome.Done<>("good"));
  }

  @Test
  void aTakeThatWaitsForTheHeapKeepsItsTimeEvenBehindOneThatIsStuck() throws IOException {
    Semaphore heap = new Semaphore(1);
    Semaphore taken = new Semaphore(0);
    Semaphore never = new Semaphore(0);
    try (TakePool pool = new TakePool(2, Duration.ofSeconds(1))) {
      pool.<String, String>run(
          List.of("hangs", "waits").iterator(),
          (job, take) -> {
            if (job.equals("hangs")) {
              take.acquire(heap, 1);
              taken.release();
              never.acquireUninterruptibly();
            } else {
              take.acquire(taken, 1);
              take.acquire(heap, 1);
            }
            return job;
          },
          (job, outcome) -> outcomes.add(outcome));
    } finally {
      never.release();
    }
    assertThat(outcomes)
        .containsExactly(
            new Outcome.Failed<>(Outcome.Cause.TOO_LONG, "it was given up after 1 s"),
            new Outcome.Done<>("waits"));
  }

  @Test
  void fewTakesDivideTheThreadsAmongThem() throws IOException {
    try (TakePool pool = new TakePool(6, Duration.ofMinutes(1))) {
      for (int takes : new int[] {1, 2, 4, 9}) {
        pool.<Integer, String>run(
            Collections.nCopies(takes, takes).iterator(),
            (job, take) -> job + " with " + pool.threadsATake(),
            (job, outcome) -> outcomes.add(outcome));
      }
    }
    assertThat(outcomes.stream().distinct())
        .map(outcome -> ((Outcome.Done<String>) outcome).result())
        .containsExactly("1 with 6", "2 with 3", "4 with 1", "9 with 1");
  }

  @Test
  void endlessJobsAreDrawnLazilyUntilItIsStopped() throws IOException {
    AtomicInteger drawn = new AtomicInteger();
    try (TakePool pool = new TakePool(2, Duration.ofMinutes(1))) {
      pool.<Integer, String>run(
          Stream.generate(drawn::getAndIncrement).iterator(),
          (job, take) -> {
            while (job >= 3) {
              take.checkpoint();
            }
            return job.toString();
          },
          (job, outcome) -> {
            outcomes.add(outcome);
            if (job == 2) {
              pool.stop();
            }
          });
    }
    assertThat(outcomes)
        .containsExactly(new Outcome.Done<>("0"), new Outcome.Done<>("1"), new Outcome.Done<>("2"));
    assertThat(drawn.get()).isLessThan(100);
  }

  @Test
  void aFileThatCannotBeWrittenEndsTheRun() {
    try (TakePool pool = new TakePool(1, Duration.ofMinutes(1))) {
      assertThatThrownBy(
              () ->
                  pool.<String, String>run(
                      List.of("a", "b").iterator(),
                      (job, take) -> {
                        throw new IOException("the disk is full");
                      },
                      (job, outcome) -> outcomes.add(outcome)))
          .hasMessage("the disk is full");
    }
    assertThat(outcomes).isEmpty();
  }
}
