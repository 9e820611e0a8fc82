/** Converts the sound files that have no decoder here, with the {@code ffmpeg} on the path. */
@NullMarked
package cellophone.ffmpeg;

import org.jspecify.annotations.NullMarked;
