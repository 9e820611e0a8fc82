package cellophone.patch;

import cellophone.api.Frame;
import cellophone.api.In;
import cellophone.api.Out;
import cellophone.api.Shape;
import java.util.function.Supplier;

/** A port of a module that is only being checked: it has a shape and no frames. */
record Unbuilt<F extends Frame>(Shape<F> shape) implements In<F>, Out<F> {
  static IllegalStateException misuse() {
    return new IllegalStateException("only the processor may use this, not declare()");
  }

  static <T> Supplier<T> supplier() {
    return () -> {
      throw misuse();
    };
  }

  @Override
  public F frame() {
    throw misuse();
  }

  @Override
  public boolean fresh() {
    throw misuse();
  }

  @Override
  public F next(int span) {
    throw misuse();
  }
}
