/** What is written to disk: sound files, dumps of frames, and pictures. */
@NullMarked
package cellophone.store;

import org.jspecify.annotations.NullMarked;
