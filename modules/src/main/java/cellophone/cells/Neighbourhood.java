package cellophone.cells;

import java.util.stream.IntStream;

/** The cells within a range of a middle one, which is among them. */
public record Neighbourhood(Outline outline, int range) {
  /** As in Golly. */
  public static final int MAX_RANGE = 500;

  /** How distance is measured. */
  public enum Outline {
    SQUARE,
    DIAMOND,
    /** Less than half a cell beyond the range, in a straight line. */
    CIRCLE
  }

  /** How far the column that is {@code dx} from the middle reaches up, and down. */
  int reach(int dx) {
    return switch (outline) {
      case SQUARE -> range;
      case DIAMOND -> range - Math.abs(dx);
      case CIRCLE -> (int) Math.sqrt(range * range + range - dx * dx);
    };
  }

  /** The number of cells. */
  public int size() {
    return IntStream.rangeClosed(-range, range).map(dx -> 2 * reach(dx) + 1).sum();
  }
}
