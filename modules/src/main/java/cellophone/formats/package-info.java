/** Readers for the files, and the longer values, that modules take. */
@NullMarked
package cellophone.formats;

import org.jspecify.annotations.NullMarked;
