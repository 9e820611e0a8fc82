package cellophone.api;

import java.util.function.Supplier;

/**
 * A choice, switch or list that may change while the piece plays. Only the processor may call
 * {@link #get}.
 */
public interface Live<T> extends Supplier<T> {
  /** The value that the patch gives, or else the default. This may be called while declaring. */
  T initial();
}
