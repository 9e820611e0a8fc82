/** Tuning files. */
@NullMarked
package cellophone.formats.tuning;

import org.jspecify.annotations.NullMarked;
