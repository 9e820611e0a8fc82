/** Cells on LED walls. */
@NullMarked
package cellophone.light;

import org.jspecify.annotations.NullMarked;
