/** Modules that process sound: a filter, a mixer, a panner and a reverb. */
@NullMarked
package cellophone.effects;

import org.jspecify.annotations.NullMarked;
