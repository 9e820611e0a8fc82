/** Follows an Ableton Link session. It only listens, so the other programs do not count it. */
@NullMarked
package cellophone.link;

import org.jspecify.annotations.NullMarked;
