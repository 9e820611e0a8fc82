/** Palettes and gradients, which pictures, the page and lights share. */
@NullMarked
package cellophone.colour;

import org.jspecify.annotations.NullMarked;
