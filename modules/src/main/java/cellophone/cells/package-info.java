/**
 * Kernels that step and count the cells of a grid. Each {@code Vector...} class has a scalar
 * version that gives the same cells.
 */
@NullMarked
package cellophone.cells;

import org.jspecify.annotations.NullMarked;
