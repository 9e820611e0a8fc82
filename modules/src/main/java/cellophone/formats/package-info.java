/**
 * Readers of the files that a patch names, in sub-packages by what they read. This package has the
 * parameter types that modules share: a loaded file, and a selection of bins.
 */
@NullMarked
package cellophone.formats;

import org.jspecify.annotations.NullMarked;
