package cellophone.engine;

/**
 * The change from one graph to the next. Everything is allocated beforehand, so each stage only
 * runs its steps when it reaches the swap's block.
 */
final class GraphSwap {
  final Graph graph;
  final SwapSteps steps;

  /** The audio thread sets this before it hands the swap to the control stage. */
  long time;

  volatile boolean controlDone;
  volatile boolean done;

  GraphSwap(Graph graph, SwapSteps steps) {
    this.graph = graph;
    this.steps = steps;
  }
}
