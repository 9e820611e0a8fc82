/**
 * Builds a patch and runs it: one clock, rings between modules, two stages and stamped commands.
 */
@NullMarked
package cellophone.engine;

import org.jspecify.annotations.NullMarked;
