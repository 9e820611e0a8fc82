/**
 * Sound cards through Java Sound and JACK, the audio thread that they pace, and the {@code input}
 * module.
 */
@NullMarked
package cellophone.audio;

import org.jspecify.annotations.NullMarked;
