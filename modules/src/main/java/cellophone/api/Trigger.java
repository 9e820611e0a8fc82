package cellophone.api;

/** A message without arguments, shown as a button. Each firing gets its own tick. */
@FunctionalInterface
public interface Trigger {
  /** Whether it fired at this tick. */
  boolean fired();
}
