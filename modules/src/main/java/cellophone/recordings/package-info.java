/**
 * The store of recordings. A file is opened once for the whole process, and its sound is kept in
 * pages. Short files and the beginnings of long ones stay in memory; the rest passes through a
 * pool, which a background thread fills before the audio thread gets there.
 */
@NullMarked
package cellophone.recordings;

import org.jspecify.annotations.NullMarked;
