/**
 * Kernels and small parts that modules share. Each vector kernel has a plain twin, and takes its
 * widths from {@code Species}.
 *
 * <p>Java 17 inlines only so much into one method, and vectors beyond that go by way of the heap.
 * So a long rule is cut into several loops, which {@code LoopLengthTest} keeps short.
 */
@NullMarked
package cellophone.dsp;

import org.jspecify.annotations.NullMarked;
