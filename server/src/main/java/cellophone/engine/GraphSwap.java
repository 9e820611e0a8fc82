package cellophone.engine;

import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;

/**
 * The change from one graph to the next. Everything is allocated beforehand, so each stage only
 * runs its steps when it reaches the swap's block.
 */
final class GraphSwap {
  final Graph graph;
  final List<LongConsumer> controlSteps = new ArrayList<>();
  final List<LongConsumer> audioSteps = new ArrayList<>();

  /** Run by the audio stage once the replaced modules have faded out. */
  final List<LongConsumer> afterFadeSteps = new ArrayList<>();

  /** The audio thread sets this before it hands the swap to the control stage. */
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
