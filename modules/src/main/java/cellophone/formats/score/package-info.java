/** Readers of timed values and notes: tables, JSON lines and MIDI. */
@NullMarked
package cellophone.formats.score;

import org.jspecify.annotations.NullMarked;
