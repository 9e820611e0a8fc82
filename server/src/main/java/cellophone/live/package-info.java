/** A live run: the engine assembled with all of its edges. */
@NullMarked
package cellophone.live;

import org.jspecify.annotations.NullMarked;
