/** Kernels and small parts that modules share. Each vector kernel has a plain twin. */
@NullMarked
package cellophone.dsp;

import org.jspecify.annotations.NullMarked;
