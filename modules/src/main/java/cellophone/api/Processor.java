package cellophone.api;

/**
 * The running part of a module. One thread calls it at a time; it never blocks or allocates.
 *
 * <p>A module without an audio port is called when a frame arrives, when a trigger fires, and as
 * its {@link Clock} says. A module with one is called for every block, which is cut at each of
 * those events, so that they take effect on their sample.
 */
@FunctionalInterface
public interface Processor {
  void process(Tick tick);

  /**
   * Forgets whatever it keeps outside its declared state, which the engine has just zeroed. The
   * module then starts over.
   */
  default void reset() {}

  /**
   * Lets go of files and the like. It comes on another thread, after the last tick and background
   * work.
   */
  default void close() {}
}
