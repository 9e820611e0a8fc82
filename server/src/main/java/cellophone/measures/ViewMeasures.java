package cellophone.measures;

/**
 * The flashes of one view, as its wall shows it.
 *
 * @param mostFlashes within any second
 * @param flashingFrom the seconds at which that first passed {@link FlashCounter#LIMIT}; else NaN
 * @param flashingUntil the same for the last time
 */
public record ViewMeasures(int mostFlashes, double flashingFrom, double flashingUntil) {
  public boolean isFlashing() {
    return mostFlashes > FlashCounter.LIMIT;
  }

  @Override
  public String toString() {
    return isFlashing()
        ? "flashes up to %d times a second, from %.0f s".formatted(mostFlashes, flashingFrom)
        : "does not strobe";
  }
}
