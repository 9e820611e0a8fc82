package cellophone.engine;

import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;

/**
 * The change from one graph to the next. Everything is made beforehand, so that each stage only has
 * to run its steps when it reaches the same block.
 */
final class GraphSwap {
  final Graph graph;
  final List<LongConsumer> controlSteps = new ArrayList<>();
  final List<LongConsumer> audioSteps = new ArrayList<>();

  /** For the audio stage, once what was replaced has faded out. */
  final List<LongConsumer> afterFadeSteps = new ArrayList<>();

  /** Set by the audio thread before it shows the swap to the control stage. */
  long time;

  volatile boolean controlDone;
  volatile boolean done;

  GraphSwap(Graph graph) {
    this.graph = graph;
  }

  List<LongConsumer> stepsOf(Node node) {
    return node.isAudio() ? audioSteps : controlSteps;
  }

  static void run(List<LongConsumer> steps, long now) {
    for (int i = 0; i < steps.size(); i++) {
      steps.get(i).accept(now);
    }
  }
}
