package cellophone.api;

/**
 * What a source knows about its frames, so that the modules after it need no settings.
 *
 * @param firstBin the lowest state, or value, that is worth hearing
 * @param lastBin the highest
 * @param period the frames after which a flashing bin returns; 1 where bins do not flash
 * @param spacing how close two bins may be and still belong to one peak
 * @param normalize whether the values need scaling up to be heard
 */
public record Hints(int firstBin, int lastBin, int period, int spacing, boolean normalize) {
  /** Every bin is usable, and stands for itself. */
  public static Hints plain(int bins) {
    return new Hints(0, bins - 1, 1, 0, true);
  }
}
