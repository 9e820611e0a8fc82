package cellophone.api;

/** A live number: it may be set, ramped, or follow another module while the piece plays. */
@FunctionalInterface
public interface Param {
  double value();

  default int intValue() {
    return (int) Math.round(value());
  }
}
