/** What the clients of a JACK server have in common, whether they carry sound or MIDI. */
@NullMarked
package cellophone.jack;

import org.jspecify.annotations.NullMarked;
