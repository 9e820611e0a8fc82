package cellophone.api;

/**
 * What a source tells the modules after it about its frames, so that they can choose good defaults.
 * A bin is one state of a grid, or one entry of a frame of values.
 *
 * @param firstBin the lowest bin that should be played
 * @param lastBin the highest bin that should be played
 * @param period the number of frames in which a flashing bin repeats; 1 if bins do not flash
 * @param spacing the distance within which two bins belong to the same peak
 * @param normalize whether the values should be normalised before they are played
 */
public record Hints(int firstBin, int lastBin, int period, int spacing, boolean normalize) {
  /** The default: all bins are played, none flashes, and each is a peak of its own. */
  public static Hints plain(int bins) {
    return new Hints(0, bins - 1, 1, 0, true);
  }
}
