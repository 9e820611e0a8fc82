/**
 * The picture on a wall: the {@code view} module, the options of a wall's address, and a painter
 * that draws what the projector's page draws.
 */
@NullMarked
package cellophone.picture;

import org.jspecify.annotations.NullMarked;
