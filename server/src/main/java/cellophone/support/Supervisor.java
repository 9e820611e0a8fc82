package cellophone.support;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;

/** Makes the background threads of a piece, and knows which of them have failed. Thread-safe. */
public final class Supervisor {
  private final TimeSource time;
  private final List<SupervisedThread> threads = new CopyOnWriteArrayList<>();
  private final List<Supervisor> included = new CopyOnWriteArrayList<>();

  public Supervisor() {
    this(TimeSource.SYSTEM);
  }

  Supervisor(TimeSource time) {
    this.time = time;
  }

  /** Makes a thread that has yet to be started. */
  public SupervisedThread thread(String name, ThreadJob job) {
    return new SupervisedThread(name, job, SupervisedThread.Priority.NORMAL, time, threads);
  }

  /** The same for a thread that the sound waits for. It has priority and a shorter back-off. */
  public SupervisedThread realTimeThread(String name, ThreadJob job) {
    return new SupervisedThread(name, job, SupervisedThread.Priority.REAL_TIME, time, threads);
  }

  /**
   * Reports another supervisor's threads too, such as those of a cluster, which outlive a piece.
   */
  public void include(Supervisor other) {
    included.add(other);
  }

  /** The threads that have been started and not closed. */
  public List<SupervisedThread> threads() {
    return Stream.concat(
            threads.stream(), included.stream().flatMap(each -> each.threads().stream()))
        .toList();
  }

  /** One sentence for each thread that has failed lately. */
  public List<String> problems() {
    return threads().stream().flatMap(thread -> thread.problem().stream()).distinct().toList();
  }
}
