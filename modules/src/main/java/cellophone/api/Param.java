package cellophone.api;

/** A live number: it may be set, ramped, or follow another module while the piece plays. */
public interface Param {
  double value();

  /** What the patch set it to, or else its default. This may be asked while declaring. */
  double initial();

  default int intValue() {
    return (int) Math.round(value());
  }
}
