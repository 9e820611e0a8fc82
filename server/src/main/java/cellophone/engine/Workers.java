package cellophone.engine;

import cellophone.api.Bands;
import cellophone.support.Parker;
import cellophone.support.SupervisedThread;
import cellophone.support.Supervisor;
import cellophone.support.ThreadJob;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The worker threads. They share the rows of a large grid with the control thread, and otherwise
 * help with the {@link SharedAudio}.
 */
final class Workers implements Bands {
  /** A smaller piece takes less time than waking a worker does. */
  static final int CELLS_A_PIECE = 32_768;

  private static final long STOP_MILLIS = 1;

  /** That of the control stage. */
  final SharedCpuTime cpuTime = new SharedCpuTime();

  private final SupervisedThread[] workers;
  private final SharedAudio audio;
  private final SharedLoop rows = new SharedLoop(new Parker(true), cpuTime);
  private volatile boolean stopped;

  Workers(int threads, SharedAudio audio, Supervisor supervisor) {
    this.audio = audio;
    workers =
        IntStream.range(1, threads)
            .mapToObj(
                band -> supervisor.realTimeThread("worker-" + band, job(band, band < threads - 1)))
            .toArray(SupervisedThread[]::new);
  }

  void start() {
    Stream.of(workers).forEach(SupervisedThread::start);
  }

  /**
   * The last worker leaves the audio alone, since the audio thread and the control thread take two
   * of the cores.
   */
  List<SupervisedThread> audioHelpers() {
    return Stream.of(workers).limit(Math.max(0, workers.length - 1)).toList();
  }

  @Override
  public int count() {
    return workers.length + 1;
  }

  @Override
  public void run(int allRows, int width, Task work) {
    // Several pieces for each thread, so that a descheduled thread delays little.
    int pieces =
        (int) Math.min(Math.min(allRows, 16 * count()), (long) allRows * width / CELLS_A_PIECE);
    if (workers.length == 0 || pieces < 2 || stopped) {
      work.run(0, 0, allRows);
      return;
    }
    rows.open(allRows, pieces, work);
    for (SupervisedThread worker : workers) {
      worker.wake();
    }
    rows.work(true);
    long cpu = cpuTime.begin();
    for (int round = 0; !rows.isDone() && !stopped; ) {
      round = rows.caller.pause(round);
    }
    cpuTime.endWait(cpu);
    rows.finish();
  }

  private ThreadJob job(int band, boolean helpsAudio) {
    IdleSpin idleSpin = new IdleSpin();
    return () -> {
      if (rows.help(band, false)) {
        idleSpin.extend(IdleSpin.LONGEST_NANOS);
      } else if (helpsAudio) {
        audio.help(idleSpin);
      }
      return idleSpin.pause();
    };
  }

  /** Stops the workers for good if a task has stalled. The control thread then works alone. */
  void abandon() {
    if (!rows.isDone()) {
      stop();
    }
  }

  void stop() {
    stopped = true;
    // A worker that is stuck in a task is not waited for.
    for (SupervisedThread worker : workers) {
      worker.close(STOP_MILLIS);
    }
  }
}
