package cellophone.api;

import java.util.function.Supplier;

/** A choice, switch or list that may change while the piece plays. */
public interface Live<T> extends Supplier<T> {
  /** What the patch set it to, or else its default. This may be asked while declaring. */
  T initial();
}
