package cellophone.rehearsal;

import cellophone.api.Grid;
import cellophone.engine.Engine;
import cellophone.patch.Patch;

/**
 * The CPU time of one second of a take, in cores.
 *
 * @param second when that one ended, since the start of the take
 * @param control the automata and all else that runs ahead of the sound
 */
record Load(double second, double control, double audio) {
  static final Load NONE = new Load(0, 0, 0);

  /** More of a core leaves too little for the system, the clients and a bad moment. */
  static final double LIMIT = 0.8;

  double cores() {
    return control + audio;
  }

  /**
   * The share of a core that the busiest thread of a live run needs. Each stage has one thread, but
   * a large grid is shared among all cores but one.
   */
  double busiestThread(Patch patch, int cores) {
    boolean isShared =
        patch.modules().values().stream()
            .flatMap(module -> module.outputs().stream())
            .anyMatch(
                output -> output.shape().kind() == Grid.class && Engine.shares(output.shape()));
    return Math.max(
        Math.max(audio, cores() / cores), control / (isShared ? Math.max(1, cores - 1) : 1));
  }

  String describe(int cores) {
    return "%s of one core for the sound and %s for the automata, which is %s of this computer's %d %s"
        .formatted(
            percent(audio),
            percent(control),
            percent(cores() / cores),
            cores,
            cores == 1 ? "core" : "cores");
  }

  private static String percent(double share) {
    if (share < 0.001) {
      return "under 0.1 %";
    }
    return share < 0.1 ? "%.1f %%".formatted(100 * share) : Math.round(100 * share) + " %";
  }
}
