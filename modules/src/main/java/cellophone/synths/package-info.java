/** Modules that make sound. */
@NullMarked
package cellophone.synths;

import org.jspecify.annotations.NullMarked;
