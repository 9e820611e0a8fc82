package cellophone.engine;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Finds a module that has stalled, frees its stage from it, and says when to build it anew. For one
 * thread.
 */
public final class Watchdog {
  /**
   * It counts its own rounds, not seconds, so that a machine that was frozen as a whole blames no
   * module.
   */
  public static final long ROUND_NANOS = 50_000_000;

  private static final int ROUNDS_A_SECOND = 20;
  private static final int MOST_THREADS_LOST = 2;

  private record RunningCall(long call, long round) {}

  private static final class History {
    final List<Thread> stuck = new ArrayList<>();
    long wait;
    long renewAt = Long.MAX_VALUE;
    long lostAt;
  }

  private final Engine engine;
  private final Runnable newAudioThread;
  private final Runnable rebuild;
  private final Map<String, History> histories = new HashMap<>();
  private Map<Node, RunningCall> busy = Map.of();
  private long round;

  /** The rebuild is of the same patch, which replaces the modules that are lost. */
  public Watchdog(Engine engine, Runnable newAudioThread, Runnable rebuild) {
    this.engine = engine;
    this.newAudioThread = newAudioThread;
    this.rebuild = rebuild;
  }

  /** Whether that only ends a thread which another has replaced. */
  public static boolean isThreadReplaced(Throwable thrown) {
    return thrown instanceof FaultRecovery.ThreadReplaced;
  }

  /** One round. */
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
      // A thread that never comes back may keep a core busy, so there must not be more and more.
      if (round >= history.renewAt && history.stuck.size() < MOST_THREADS_LOST) {
        history.renewAt = Long.MAX_VALUE;
        rebuild.run();
      }
    }
  }

  /** A generation of a very large grid may well take seconds. */
  private static long allowedRounds(Node node) {
    return ROUNDS_A_SECOND * (node.isAudio() ? 2 : 3 + (node.plan().bytes() >> 20));
  }

  private void abandon(Node node, long call) {
    Thread stuck = node.recovery().abandon(call, node.time());
    if (stuck == null) {
      return;
    }
    engine.moduleAbandoned(node);
    if (node.isAudio()) {
      newAudioThread.run();
    }
    stuck.interrupt();
    History history = histories.computeIfAbsent(node.plan().key(), key -> new History());
    long longest = 60L * ROUNDS_A_SECOND;
    history.wait =
        history.wait == 0 || round - history.lostAt > 10 * longest
            ? ROUNDS_A_SECOND
            : Math.min(longest, 2 * history.wait);
    history.lostAt = round;
    history.renewAt = round + history.wait;
    history.stuck.add(stuck);
  }
}
