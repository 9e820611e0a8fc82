/**
 * The address of every parameter, and what a message to it does. All edges come in through here.
 */
@NullMarked
package cellophone.control;

import org.jspecify.annotations.NullMarked;
