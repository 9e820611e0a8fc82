/**
 * The one set of measures of sound, cells and pictures. Each meter takes a stream of any length in
 * bounded memory, on one thread that is not a live stage's.
 */
@NullMarked
package cellophone.measures;

import org.jspecify.annotations.NullMarked;
