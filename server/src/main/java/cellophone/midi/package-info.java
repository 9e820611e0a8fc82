/** MIDI devices, and the modules that stand for them in a patch. */
@NullMarked
package cellophone.midi;

import org.jspecify.annotations.NullMarked;
