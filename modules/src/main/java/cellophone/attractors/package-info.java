/** Sources of slowly moving values: chaotic maps and flows, and the LFO. */
@NullMarked
package cellophone.attractors;

import org.jspecify.annotations.NullMarked;
