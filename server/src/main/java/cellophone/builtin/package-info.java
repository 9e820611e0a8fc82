/** The module types that belong to the server: outputs, sensors and the canvas. */
@NullMarked
package cellophone.builtin;

import org.jspecify.annotations.NullMarked;
