/**
 * Finds the Vector API, and sets the vector width that all kernels use.
 *
 * <p>Java 17 inlines only a limited amount into one method, and allocates any further vectors on
 * the heap. So a long computation is split into several loops. Each is a method named {@code
 * ...Loop} in a class named {@code Vector...}, which {@code bin/jvm.options} has compiled
 * separately and {@code LoopLengthTest} keeps short.
 */
@NullMarked
package cellophone.simd;

import org.jspecify.annotations.NullMarked;
