package cellophone.api;

/**
 * A kind of module, which a patch names under {@code type}. Implementations are found through
 * {@code ServiceLoader}, so they need a public constructor without parameters.
 */
public interface ModuleType {
  /** The type's name, in lower case with hyphens between words. */
  String name();

  /** A one-line description, for the module reference. */
  String help();

  /**
   * Declares the ports, parameters and memory of one module, and returns its processor.
   *
   * <p>This is also called to check a patch and to print the reference. So it must allocate nothing
   * large, and must leave the frames, live values and state that {@code setup} returns to the
   * processor.
   */
  Processor declare(Setup setup);
}
