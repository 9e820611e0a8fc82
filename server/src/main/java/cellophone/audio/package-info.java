/** Sound cards, and the thread that keeps the engine in time with one. */
@NullMarked
package cellophone.audio;

import org.jspecify.annotations.NullMarked;
