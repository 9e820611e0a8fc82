/**
 * Writes the values of a running piece into its patch's text, and leaves all else in that as it is.
 */
@NullMarked
package cellophone.patch.saving;

import org.jspecify.annotations.NullMarked;
