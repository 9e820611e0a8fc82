package cellophone.api;

/**
 * One of the patch's {@code speakers}.
 *
 * @param x in metres
 * @param gain in decibels
 * @param delay in seconds
 */
public record Speaker(double x, double y, double gain, double delay) {}
