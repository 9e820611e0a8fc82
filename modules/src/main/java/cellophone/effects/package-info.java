/** Modules that take sound and give sound. */
@NullMarked
package cellophone.effects;

import org.jspecify.annotations.NullMarked;
