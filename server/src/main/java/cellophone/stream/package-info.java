/**
 * Frames and sound on their way out of the engine.
 *
 * <p>A stage copies a port's frame once, in {@link cellophone.stream.StreamTap}. The thread of
 * {@link cellophone.stream.Streams} crops, shrinks or analyses that copy into one {@link
 * cellophone.stream.StreamBuffer} for each style, which any number of {@link
 * cellophone.stream.Viewer}s read at their own pace. {@link cellophone.stream.PlaybackClock} says
 * when to send a frame. PCM packing and the WAV writer are here too.
 */
@NullMarked
package cellophone.stream;

import org.jspecify.annotations.NullMarked;
