package cellophone.live;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.support.SupervisedThread;
import cellophone.support.Supervisor;
import cellophone.testing.LivePiece;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class FineTimerTest {
  @Test
  void itSleepsRatherThanParksAndEndsWhenClosed() throws Exception {
    Supervisor supervisor = new Supervisor();
    SupervisedThread timer = supervisor.thread("timer", new FineTimer());
    CompletableFuture<Thread> running = new CompletableFuture<>();
    timer.inject(() -> running.complete(Thread.currentThread()));
    timer.start();
    Thread thread = running.get();
    LivePiece.soon()
        .until(
            () ->
                thread.getState() == Thread.State.TIMED_WAITING
                    && Stream.of(thread.getStackTrace())
                        .anyMatch(frame -> frame.getMethodName().equals("sleep")));
    timer.close(0);
    assertThat(thread.isAlive()).isFalse();
    assertThat(supervisor.problems()).isEmpty();
  }
}
