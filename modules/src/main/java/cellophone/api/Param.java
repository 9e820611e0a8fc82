package cellophone.api;

/** A live number: it may be set, ramped, or follow another module while the piece plays. */
public interface Param {
  /** The value at this tick. Only the processor may call this. */
  double value();

  /** The value that the patch gives, or else the default. This may be called while declaring. */
  double initial();

  default int intValue() {
    return (int) Math.round(value());
  }
}
