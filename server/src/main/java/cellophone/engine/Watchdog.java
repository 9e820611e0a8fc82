package cellophone.engine;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Detects a module that has stalled, gives its stage a new thread, and later requests a rebuild to
 * replace the module. Not thread-safe.
 */
public final class Watchdog {
  /**
   * The interval between calls of {@link #check}. Time is counted in these rounds, so that no
   * module is blamed when the whole machine was frozen.
   */
  public static final long ROUND_NANOS = 50_000_000;

  private static final int ROUNDS_A_SECOND = 20;
  private static final int MAX_STUCK_THREADS = 2;

  private record RunningCall(long call, long round) {}

  private static final class History {
    final List<Thread> stuck = new ArrayList<>();
    long backoff;
    long rebuildAt = Long.MAX_VALUE;
    long abandonedAt;
  }

  private final Engine engine;
  private final Runnable newAudioThread;
  private final Runnable rebuild;
  private final Map<String, History> histories = new HashMap<>();
  private Map<Node, RunningCall> busy = Map.of();
  private long round;

  /**
   * @param rebuild requests a rebuild of the same patch, which replaces the abandoned modules
   */
  public Watchdog(Engine engine, Runnable newAudioThread, Runnable rebuild) {
    this.engine = engine;
    this.newAudioThread = newAudioThread;
    this.rebuild = rebuild;
  }

  /** Runs one round. */
  public void check() {
    round++;
    Map<Node, RunningCall> now = new HashMap<>();
    for (Node node : engine.swapper().openNodes()) {
      long call = node.recovery().call();
      RunningCall first = busy.get(node);
      if (call != 0) {
        now.put(node, first != null && first.call == call ? first : new RunningCall(call, round));
      }
    }
    busy = now;
    now.forEach(
        (node, first) -> {
          if (round - first.round > allowedRounds(node)) {
            abandon(node, first.call);
          }
        });
    for (History history : histories.values()) {
      history.stuck.removeIf(thread -> !thread.isAlive());
      // A stuck thread may keep a core busy, so their number is limited.
      if (round >= history.rebuildAt && history.stuck.size() < MAX_STUCK_THREADS) {
        history.rebuildAt = Long.MAX_VALUE;
        rebuild.run();
      }
    }
  }

  /**
   * The limit grows with the module's memory, since a generation of a very large grid may take
   * seconds.
   */
  private static long allowedRounds(Node node) {
    return ROUNDS_A_SECOND * (node.isAudio() ? 2 : 3 + (node.plan().bytes() >> 20));
  }

  private void abandon(Node node, long call) {
    Thread stuck;
    // See FaultRecovery.leave.
    synchronized (node.recovery()) {
      stuck = node.recovery().abandon(call, node.time());
      if (stuck == null) {
        return;
      }
      engine.moduleAbandoned(node);
      if (node.isAudio()) {
        newAudioThread.run();
      }
    }
    stuck.interrupt();
    History history = histories.computeIfAbsent(node.plan().key(), key -> new History());
    long longest = 60L * ROUNDS_A_SECOND;
    history.backoff =
        history.backoff == 0 || round - history.abandonedAt > 10 * longest
            ? ROUNDS_A_SECOND
            : Math.min(longest, 2 * history.backoff);
    history.abandonedAt = round;
    history.rebuildAt = round + history.backoff;
    history.stuck.add(stuck);
  }
}
