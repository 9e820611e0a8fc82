package cellophone.measures;

import java.util.Locale;

/**
 * How one grid has fared. Times are in seconds.
 *
 * @param state at the end
 * @param since when it came to that state; 0 if it is alive
 * @param aliveShare the share of the time in which its patterns were new
 * @param restarts how often it went back to generation 0, by {@code revive} or by a reset
 * @param activity the mean share of the cells that change from one look to the next
 * @param variety the mean share of the cells that are not in the commonest state
 * @param mostFlashes within any second, in the colours of the page
 * @param flashingFrom when that first passed {@link FlashCounter#LIMIT}; else NaN
 */
public record CellMeasures(
    State state,
    double since,
    double aliveShare,
    long restarts,
    double activity,
    double variety,
    int mostFlashes,
    double flashingFrom) {

  /** From the best to the worst. */
  public enum State {
    /** It makes patterns that it has not made lately. */
    ALIVE,
    /** It has had no generation for long: its rate is 0, or its reader steps it seldom. */
    WAITING,
    /** It goes round the same few. */
    CYCLING,
    /** It stands still. */
    FROZEN,
    /** It stands still, with all cells alike. */
    DEAD
  }

  @Override
  public String toString() {
    return state.name().toLowerCase(Locale.ROOT)
        + (state == State.ALIVE ? "" : " since %.0f s".formatted(since))
        + (restarts == 0 ? "" : ", after " + restarts + (restarts == 1 ? " restart" : " restarts"))
        + (mostFlashes > FlashCounter.LIMIT
            ? ", with up to " + mostFlashes + " flashes a second"
            : "");
  }
}
