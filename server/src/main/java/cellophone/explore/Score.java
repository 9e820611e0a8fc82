package cellophone.explore;

import cellophone.measures.CellMeasures;
import cellophone.measures.CellMeasures.State;
import cellophone.measures.Measures;
import cellophone.measures.SoundMeasures;

/** Rates a take from 0 to 100, for cells that live and a sound that is there and moves. */
final class Score {
  /** In dB, the late change that earns half the marks for it. */
  private static final double HALF_CHANGE = 3;

  /** In LUFS. A take loses marks below the first, and has none for its sound at the second. */
  private static final double QUIET = -40;

  private static final double INAUDIBLE = -70;

  /** What a silent take keeps, so that the cells still rank a patch that makes no sound. */
  private static final double SILENT = 0.1;

  /** The most that a grid at a standstill gets. Times 1, it is less than any other times SILENT. */
  private static final double STILL = 0.001;

  private static final double LEAST_MOVING = 0.02;

  private Score() {}

  static double of(Measures measures) {
    double life = measures.cells().values().stream().mapToDouble(Score::life).average().orElse(1);
    return Math.rint(1e5 * life * (SILENT + (1 - SILENT) * sound(measures.sound()))) / 1e3;
  }

  /** A grid that has never changed counts as frozen, however short the take. */
  static State state(CellMeasures cells) {
    return cells.activity() == 0 && cells.state().compareTo(State.FROZEN) < 0
        ? State.FROZEN
        : cells.state();
  }

  private static double life(CellMeasures cells) {
    // A rule that dies is revived by default, and its restarts make the sound change a lot.
    double lasting = cells.aliveShare() / (1 + cells.restarts());
    return switch (state(cells)) {
      case ALIVE, WAITING -> Math.max(LEAST_MOVING, lasting);
      case CYCLING -> Math.max(LEAST_MOVING, lasting / 2);
      case FROZEN -> STILL;
      case DEAD -> 0;
    };
  }

  private static double sound(SoundMeasures sound) {
    double level = Math.max(0, Math.min(1, (sound.loudness() - INAUDIBLE) / (QUIET - INAUDIBLE)));
    double change = sound.lateChange();
    return level * (1 - sound.silentShare()) * change / (change + HALF_CHANGE);
  }
}
