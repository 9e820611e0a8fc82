/**
 * What {@code sequence} plays (CSV tables, JSON-lines dumps, MIDI files), and the conversion
 * between notes and MIDI messages.
 */
@NullMarked
package cellophone.formats.score;

import org.jspecify.annotations.NullMarked;
