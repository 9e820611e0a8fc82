package cellophone.api;

/**
 * The running part of a module. Only one thread calls it at a time. It must not block or allocate.
 *
 * <p>A module without an audio port is called when a frame arrives, when a trigger fires, and as
 * its {@link Clock} requests. A module with one is called for every block. The block is split at
 * each of those moments, so that they take effect on their exact sample.
 */
@FunctionalInterface
public interface Processor {
  void process(Tick tick);

  /**
   * Called when the module starts over, after the engine has zeroed its declared state. It must
   * clear whatever the module keeps elsewhere.
   */
  default void reset() {}

  /**
   * Releases files and other resources. It is called on another thread, after the last tick and all
   * background work.
   */
  default void close() {}
}
