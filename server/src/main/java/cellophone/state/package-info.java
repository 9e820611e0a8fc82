/** The stored forms of a playing piece, which state files, journals and the cluster share. */
@NullMarked
package cellophone.state;

import org.jspecify.annotations.NullMarked;
