package cellophone.api;

/** A button. Each firing gets a tick of its own. */
@FunctionalInterface
public interface Trigger {
  /** Whether it fired at this tick. */
  boolean fired();
}
