package cellophone.automata;

import static java.util.Objects.requireNonNull;

import cellophone.api.Bands;
import cellophone.api.Dice;
import cellophone.api.Grid;
import cellophone.api.Setup;
import cellophone.api.Shape;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A rule whose kernel steps a grid row by row. Each band has a kernel of its own. */
abstract class RowRule<K> implements Rule, Bands.Task {
  /** On a smaller grid a vector kernel saves too little to be worth its warm-up. */
  private static final int VECTOR_CELLS = 128 * 128;

  /** Lower in a voice, since many copies run, all on the audio thread. */
  private static final int VECTOR_CELLS_IN_A_VOICE = 64 * 64;

  private final Bands bands;
  private final Supplier<List<K>> kernels;
  private @Nullable Grid from;
  private @Nullable Grid to;
  private boolean wrap;
  private long key;

  /** Makes a vector kernel or a scalar one. */
  @FunctionalInterface
  interface KernelFactory<K> {
    K make(boolean vector);
  }

  RowRule(
      Setup setup,
      Shape<Grid> shape,
      String name,
      Supplier<Runnable> exercise,
      KernelFactory<K> factory) {
    bands = setup.bands();
    boolean vector = shape.size() >= (setup.inVoice() ? VECTOR_CELLS_IN_A_VOICE : VECTOR_CELLS);
    if (vector) {
      setup.warmUp(name, exercise);
    }
    kernels =
        setup.scratch(
            20L * (shape.width() + 1024) * bands.count(),
            () -> Stream.generate(() -> factory.make(vector)).limit(bands.count()).toList());
  }

  abstract void stepRow(K kernel, Grid from, Grid to, int y, boolean wrap, long key);

  @Override
  public void step(Grid from, Grid to, boolean wrap, long key) {
    this.from = from;
    this.to = to;
    this.wrap = wrap;
    this.key = key;
    bands.run(from.rows(), from.width(), this);
  }

  @Override
  public final void run(int band, int firstRow, int endRow) {
    K kernel = kernels.get().get(band);
    for (int y = firstRow; y < endRow; y++) {
      stepRow(kernel, requireNonNull(from), requireNonNull(to), y, wrap, Dice.bits(key, y));
    }
  }
}
