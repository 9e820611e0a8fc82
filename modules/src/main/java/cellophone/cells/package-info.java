/** Kernels that step and count the cells of a grid. */
@NullMarked
package cellophone.cells;

import org.jspecify.annotations.NullMarked;
