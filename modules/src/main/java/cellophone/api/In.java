package cellophone.api;

/** An input port. */
public interface In<F extends Frame> {
  Shape<F> shape();

  /**
   * The newest frame, or a blank one before the first. Do not modify it, or keep it after the tick.
   */
  F frame();

  /** Whether {@link #frame} arrived at this tick. */
  boolean fresh();
}
