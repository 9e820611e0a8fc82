/**
 * Offline rendering. {@link cellophone.render.Renderer} plays a patch or a journal as fast as it
 * can, and writes the sound, dumps of ports and a picture.
 */
@NullMarked
package cellophone.render;

import org.jspecify.annotations.NullMarked;
