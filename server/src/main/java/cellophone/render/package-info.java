/** Offline rendering, and its output: sound files, dumps of frames, and pictures. */
@NullMarked
package cellophone.render;

import org.jspecify.annotations.NullMarked;
