/**
 * A live piece's dealings with the disk: saving its state, recording its sound, writing and
 * replaying its journal, and reloading its patch.
 */
@NullMarked
package cellophone.store;

import org.jspecify.annotations.NullMarked;
