/** Modules that measure grids, values and sound. */
@NullMarked
package cellophone.analyzers;

import org.jspecify.annotations.NullMarked;
