/** Readers of cell patterns and their rules. */
@NullMarked
package cellophone.formats.pattern;

import org.jspecify.annotations.NullMarked;
