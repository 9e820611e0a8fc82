/** Frames and sound on their way out of the engine. */
@NullMarked
package cellophone.stream;

import org.jspecify.annotations.NullMarked;
