package cellophone.bench;

import java.io.IOException;
import java.util.List;

/** One piece of work that Cellophone and its peers all do. */
interface Job {
  /** Another program, and how many times faster than it Cellophone should be. */
  record Peer(String name, double target, Run run) {
    /** For a peer that is there only for comparison. */
    static final double NO_TARGET = 0;
  }

  /** Does the work once, and returns its CPU seconds. It throws if the result is not right. */
  @FunctionalInterface
  interface Run {
    double seconds() throws IOException;
  }

  /**
   * Runs Cellophone, and returns its seconds. This runs before the peers, which may be checked
   * against its result.
   */
  double ours() throws IOException;

  List<Peer> peers();

  /** The amount of work, in units such as cells. */
  double work();

  /** What the checks found. */
  String remarks();
}
