/** What a piece does by itself: its opening hours, its cues and its rules. */
@NullMarked
package cellophone.schedule;

import org.jspecify.annotations.NullMarked;
