/** Sources of slowly moving values. */
@NullMarked
package cellophone.attractors;

import org.jspecify.annotations.NullMarked;
