/** Where the log goes, and what its lines look like. */
@NullMarked
package cellophone.logging;

import org.jspecify.annotations.NullMarked;
