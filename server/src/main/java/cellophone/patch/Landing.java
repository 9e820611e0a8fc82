package cellophone.patch;

import cellophone.api.Tempo;
import org.jspecify.annotations.Nullable;

/**
 * When the messages of a {@link Firing} are to take effect.
 *
 * @param sample with a time on the grid, what that comes to if the tempo stays. Messages to other
 *     programs go by it
 * @param grid the position that the engine waits for; null if the sample is final
 */
public record Landing(long sample, @Nullable GridTime grid) {
  public static Landing atSample(long sample) {
    return new Landing(sample, null);
  }

  /** At that position, counted from 0. The tempo is the one in force now, and must be playing. */
  public static Landing atBeat(double beat, Tempo tempo, long now) {
    GridTime grid = new GridTime.At(beat, tempo.jumps());
    return new Landing(grid.sample(tempo, now), grid);
  }
}
