/** Writes control surfaces for Max, Pure Data and TouchOSC from a patch's parameters. */
@NullMarked
package cellophone.export;

import org.jspecify.annotations.NullMarked;
