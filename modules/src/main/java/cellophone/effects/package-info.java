/** Modules that process sound: a filter, a mixer, a panner, a delay and a reverb. */
@NullMarked
package cellophone.effects;

import org.jspecify.annotations.NullMarked;
