/** Hosts the voices of Phil Burk's JSyn, from a jar that the user supplies. */
@NullMarked
package cellophone.jsyn;

import org.jspecify.annotations.NullMarked;
