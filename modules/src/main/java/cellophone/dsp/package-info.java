/**
 * Kernels and small parts that modules share. Each vector kernel has a plain twin.
 *
 * <p>A vector is cast to its {@code EXACT} class before it is stored. Otherwise the compiler needs
 * a profile to know that class, and where it has none the vector goes by way of the heap. The same
 * happens once two kernels use one lane type at different widths, and to the end of a loop of much
 * more than forty operations.
 */
@NullMarked
package cellophone.dsp;

import org.jspecify.annotations.NullMarked;
