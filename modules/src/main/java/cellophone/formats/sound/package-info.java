/**
 * Sound files. {@link cellophone.formats.sound.SoundFile} checks a file and opens a decoder for it.
 */
@NullMarked
package cellophone.formats.sound;

import org.jspecify.annotations.NullMarked;
