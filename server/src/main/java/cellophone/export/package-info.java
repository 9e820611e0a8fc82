/** Control surfaces for other programs, laid out from a patch's declarations. */
@NullMarked
package cellophone.export;

import org.jspecify.annotations.NullMarked;
