package cellophone.api;

import org.jspecify.annotations.Nullable;

/** A live number: it may be set, ramped, or follow another module while the piece plays. */
public interface Param {
  /** The value at this tick. Only the processor may call this. */
  double value();

  /** The value that the patch gives, or else the default. This may be called while declaring. */
  double initial();

  /**
   * The grid that a clock at this rate or interval keeps to. It is null unless the value is in
   * {@link Beats} and at rest. {@link #value} follows the tempo without it.
   */
  default @Nullable Period period() {
    return null;
  }

  /** The tempo at this tick, while there is a {@link #period}. */
  default Tempo tempo() {
    return Tempo.DEFAULT;
  }

  default int intValue() {
    return (int) Math.round(value());
  }
}
