package cellophone.harness;

import cellophone.api.Audio;
import cellophone.api.Frame;
import cellophone.api.Grid;
import cellophone.api.Notes;
import cellophone.api.Shape;
import cellophone.api.Values;
import java.util.List;

/** What one output has given: a copy of each frame, with its time, span and marks. */
public final class CapturedOutput {
  private final Harness harness;
  private final OutputPort<?> port;

  CapturedOutput(Harness harness, OutputPort<?> port) {
    this.harness = harness;
    this.port = port;
  }

  public Shape<?> shape() {
    return port.shape();
  }

  /** The frames so far. */
  public <F extends Frame> List<F> frames(Class<F> kind) {
    return port.captured().stream().map(port.shape().as(kind).kind()::cast).toList();
  }

  /** The first frames. The harness plays until there are that many. */
  public <F extends Frame> List<F> frames(Class<F> kind, int count) {
    harness.playUntil(() -> port.captured().size() >= count);
    return frames(kind).subList(0, count);
  }

  /** The newest frame, or a blank one before the first. It is good until the harness plays on. */
  public <F extends Frame> F newest(Class<F> kind) {
    return kind.cast(port.frame());
  }

  /** The numbers of the first frames of values. The harness plays until there are that many. */
  public double[][] values(int count) {
    return frames(Values.class, count).stream().map(Values::array).toArray(double[][]::new);
  }

  /** The first grids, each as rows of cells. The harness plays until there are that many. */
  public int[][][] cells(int count) {
    return frames(Grid.class, count).stream().map(CapturedOutput::cells).toArray(int[][][]::new);
  }

  /** A grid as rows of cells. */
  public static int[][] cells(Grid grid) {
    int[][] cells = new int[grid.rows()][grid.width()];
    for (int row = 0; row < cells.length; row++) {
      grid.row(row, cells[row]);
    }
    return cells;
  }

  /** The notes that have ended so far, in the order in which they began. */
  public List<Note> notes() {
    return Note.ended(frames(Notes.class));
  }

  /** One channel of the sound so far. Channels count from 0. */
  public float[] samples(int channel) {
    List<Audio> blocks = frames(Audio.class);
    int length = port.shape().width();
    float[] samples = new float[blocks.size() * length];
    for (int i = 0; i < blocks.size(); i++) {
      System.arraycopy(blocks.get(i).channel(channel), 0, samples, i * length, length);
    }
    return samples;
  }
}
