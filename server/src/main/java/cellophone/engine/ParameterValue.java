package cellophone.engine;

/**
 * The value that a live parameter has now.
 *
 * @param value as its type reads it
 * @param overridden whether a command has set it, so that it follows nothing
 * @param serial of the newest command that has reached it
 */
public record ParameterValue(Object value, boolean overridden, long serial) {}
