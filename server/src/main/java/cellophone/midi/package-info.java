/** The {@code midi-in} and {@code midi-out} modules, and their connections to MIDI devices. */
@NullMarked
package cellophone.midi;

import org.jspecify.annotations.NullMarked;
