package cellophone.engine;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.function.LongConsumer;

/**
 * The changes that put a new wiring in place, sorted by the thread that must make them. Each step
 * is given the sample at which it runs, and allocates nothing.
 */
final class SwapSteps {
  final Queue<LongConsumer> control = new ArrayDeque<>();
  final Queue<LongConsumer> audio = new ArrayDeque<>();

  /** Run by the audio stage once the replaced modules have faded out. */
  final Queue<LongConsumer> afterFade = new ArrayDeque<>();

  /** The steps of the stage that runs the node. */
  Queue<LongConsumer> of(Node node) {
    return node.isAudio() ? audio : control;
  }

  /** Runs every step on the caller's thread, for a graph that is not playing yet. */
  void runAll(long now) {
    run(control, now);
    run(audio, now);
    run(afterFade, now);
  }

  /** If a step throws, a further call goes on with the next. */
  static void run(Queue<LongConsumer> steps, long now) {
    while (!steps.isEmpty()) {
      steps.remove().accept(now);
    }
  }
}
