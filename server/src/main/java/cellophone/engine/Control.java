package cellophone.engine;

import cellophone.patch.Parameter;
import org.jspecify.annotations.Nullable;

/** The running side of a {@link Parameter}. */
interface Control {
  /** Returns whether the module should hear of it. */
  boolean apply(Order order, long now);

  /** For any thread. Null where there is no value. */
  default @Nullable Reading read() {
    return null;
  }
}
