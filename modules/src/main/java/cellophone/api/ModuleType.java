package cellophone.api;

/**
 * A kind of module, as a patch names it under {@code type}. Found through {@code ServiceLoader}.
 */
public interface ModuleType {
  /** Lower case, with hyphens between words. */
  String name();

  /** One line for the reference. */
  String help();

  /**
   * Declares the ports, parameters and memory of one instance, and returns what runs it.
   *
   * <p>This is also called to check a patch and to print the reference, so it allocates nothing
   * large and uses none of the handles that it gets: only the processor may.
   */
  Processor declare(Setup setup);
}
