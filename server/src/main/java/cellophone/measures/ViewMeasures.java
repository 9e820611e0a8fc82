package cellophone.measures;

/**
 * The flashes of one view, as its wall shows it.
 *
 * @param mostFlashes within any second
 * @param flashingFrom the seconds at which that first passed {@link FlashCounter#LIMIT}; else NaN
 */
public record ViewMeasures(int mostFlashes, double flashingFrom) {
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
