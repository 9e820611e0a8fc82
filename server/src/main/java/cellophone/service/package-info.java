/**
 * What the system's service manager needs: a unit to start the piece, and word that it is alive.
 */
@NullMarked
package cellophone.service;

import org.jspecify.annotations.NullMarked;
