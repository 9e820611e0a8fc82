/**
 * Sound files. {@link cellophone.formats.sound.SoundFile} checks a file and opens a decoder for it.
 * Formats without one go through a {@link cellophone.formats.sound.SoundConverter}.
 */
@NullMarked
package cellophone.formats.sound;

import org.jspecify.annotations.NullMarked;
