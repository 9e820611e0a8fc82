package cellophone.engine;

/**
 * The value that a live parameter has now.
 *
 * @param value as its type reads it
 * @param serial of the newest command that has reached it
 */
public record Reading(Object value, long serial) {}
