/** Finds the Vector API, and sets the one width of all vector kernels. */
@NullMarked
package cellophone.simd;

import org.jspecify.annotations.NullMarked;
