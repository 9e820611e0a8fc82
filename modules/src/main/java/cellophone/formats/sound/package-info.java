/** Decoders of sound files. */
@NullMarked
package cellophone.formats.sound;

import org.jspecify.annotations.NullMarked;
